// A tablet every 8 hours, of uncertain strength and with an uncertain elimination rate: how high
// does the amount in the blood get, when, and for whom? Draws drug_doses.svg.

#include <array>
#include <boost/numeric/odeint.hpp>
#include <iostream>
#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace fz = odeint_fuzzy;

int main() {
  using number = fz::fuzzy_number<double, 11>;
  using state = std::array<number, 2>;
  const fz::generic_system model(
      [](const auto& x, auto& dxdt, double, const auto& elimination, const auto& /*strength*/) {
        dxdt = {-x[0], x[0] - elimination * x[1]};
      },
      number::triangular(0.1, 0.15, 0.25), number::triangular(90, 100, 105));

  fz::plot_options options;
  options.title = "Six tablets";
  options.names = {"gut (mg)", "blood (mg)"};
  options.time_label = "hours";
  const fz::svg_plot plot(options);

  fz::extension_stepper<state> stepper;
  state x{0, 0};
  for (int dose = 0; dose < 6; ++dose) {
    stepper.apply(model, x, 8.0 * dose, [](auto& y, double, double strength) { y[0] += strength; });
    boost::numeric::odeint::integrate_n_steps(std::ref(stepper), model, x, 8.0 * dose, 0.25, 32,
                                              plot);
  }
  plot.save("drug_doses.svg");

  const auto peak =
      stepper.peak_of(model, [](const auto& y, double, double, double) { return y[1]; });
  const std::vector<double>& worst = peak.witness.upper.parameters;
  std::cout << "The peak is " << peak.value.lower(0) << " to " << peak.value.upper(0) << " mg, at "
            << peak.time.lower(0) << " to " << peak.time.upper(0)
            << " hours.\nThe highest has the rate " << worst[0] << " and the strength " << worst[1]
            << ".\n";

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
