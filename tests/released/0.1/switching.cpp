// The paper's (ii) solution narrows to a point at t = 1, and goes on under (i). Draws
// switching.svg.

#include <boost/numeric/odeint.hpp>
#include <iostream>
#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace fz = odeint_fuzzy;

int main() {
  using number = fz::fuzzy_number<double, 11>;
  const number k = number::triangular(-1, 0, 1);
  auto system = [&](const number& y, number& dydt, double t) { dydt = -y + std::exp(-t) * k; };

  const fz::svg_plot plot("y' = -y + exp(-t) K, from (ii) to (i)", {"y"});
  fz::adams_glm<4, number> stepper{fz::differentiability::ii, fz::on_breakdown::switch_over};
  stepper.on_switch([&](const fz::switch_event& event) {
    std::cout << "\nSwitched from " << event.from << " to " << event.to << " at t = " << event.time
              << '\n';
    plot(event);
  });

  number y = k;
  boost::numeric::odeint::integrate_n_steps(stepper, system, y, 0.0, 0.02, 100, plot);
  plot.save("switching.svg");
  return std::abs(y.upper(0) - std::sinh(1) / std::exp(1)) < 1e-6 ? 0 : 1;
}
