// A tablet every 8 hours, of uncertain strength and with an uncertain elimination rate: how high
// does the amount in the blood get, when, and for whom? Draws drug_doses.svg.

#include <boost/numeric/odeint.hpp>
#include <iostream>
#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace fz = odeint_fuzzy;

ODEINT_FUZZY_STRUCT(body, gut, blood);
ODEINT_FUZZY_STRUCT(patient, elimination, strength);

int main() {
  using number = fz::fuzzy_number<double, 11>;
  const auto tablet = [](const auto& x, auto& dxdt, const auto&, const auto& p) {
    dxdt.gut = -x.gut;
    dxdt.blood = x.gut - p.elimination * x.blood;
  };
  const patient<number> anyone{number::triangular(0.1, 0.15, 0.25),
                               number::triangular(90, 100, 105)};
  const auto swallow = [](auto& x, const auto& p) { x.gut += p.strength; };
  const fz::with_events model(fz::generic_system(tablet, anyone),
                              fz::at_times({0, 8, 16, 24, 32, 40}, swallow));

  fz::plot_options options;
  options.title = "Six tablets, in mg";
  options.time_label = "hours";
  const fz::svg_plot plot(options);

  fz::extension_stepper<body<number>> stepper;
  body<number> x{0, 0};
  boost::numeric::odeint::integrate_n_steps(std::ref(stepper), model, x, 0.0, 0.25, 192, plot);
  plot.save("drug_doses.svg");

  const auto peak =
      stepper.peak_of(model, [](const auto& y, double, const auto&) { return y.blood; });
  std::cout << "The peak is " << peak.value.lower(0) << " to " << peak.value.upper(0) << " mg, at "
            << peak.time.lower(0) << " to " << peak.time.upper(0)
            << " hours.\nThe highest comes from " << peak.witness.upper << ".\n";

  // After the sixth tablet the amount is a sum of two exponentials.
  const auto piled_up = [](double k) { return (1 - std::exp(-48 * k)) / (1 - std::exp(-8 * k)); };
  const double t = std::log(piled_up(1) / (0.1 * piled_up(0.1))) / 0.9;
  const double highest =
      105 / 0.9 * (piled_up(0.1) * std::exp(-0.1 * t) - piled_up(1) * std::exp(-t));
  return std::abs(peak.value.upper(0) - highest) < 1e-5 &&
                 std::abs(peak.time.upper(0) - 40 - t) < 1e-4
             ? 0
             : 1;
}
