// 100 mg every 8 hours, with an uncertain elimination rate. Draws drug_doses.svg.

#include <boost/numeric/odeint.hpp>
#include <iostream>
#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace fz = odeint_fuzzy;

int main() {
  using number = fz::fuzzy_number<double, 11>;
  const number rate = number::triangular(0.1, 0.15, 0.25);
  auto elimination = [](double amount, double& change, double, double k) { change = -k * amount; };

  fz::plot_options options;
  options.title = "Six doses of 100 mg";
  options.names = {"amount (mg)"};
  options.time_label = "hours";
  const fz::svg_plot plot(options);

  // The stepper notices each dose, and gives it to all its trajectories.
  fz::extension_stepper<number> stepper;
  number amount = 0;
  for (int dose = 0; dose < 6; ++dose) {
    amount += 100;
    boost::numeric::odeint::integrate_n_steps(std::ref(stepper),
                                              fz::with_parameters(elimination, rate), amount,
                                              8.0 * dose, 0.125, 64, plot);
  }
  plot.save("drug_doses.svg");
  std::cout << "After 48 hours: " << amount.lower(0) << " to " << amount.upper(0) << " mg\n";

  auto trough = [](double k) { return 100 * (1 - std::exp(-48 * k)) / (std::exp(8 * k) - 1); };
  return hausdorff_distance(amount, fz::image(trough, rate)) < 1e-5 ? 0 : 1;
}
