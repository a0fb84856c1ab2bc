// Robertson's kinetics, whose rates span nine orders of magnitude, with no Jacobian to write.

#include <array>
#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <iostream>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace fz = odeint_fuzzy;
namespace ode = boost::numeric::odeint;

int main() {
  using state = std::array<double, 3>;
  auto reactions = [](const state& y, state& dydt, double) {
    dydt[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
    dydt[2] = 3e7 * y[1] * y[1];
    dydt[1] = -dydt[0] - dydt[2];
  };
  auto print = [](const state& y, double t) {
    std::cout << t << '\t' << y[0] << '\t' << y[1] << '\t' << y[2] << '\n';
  };

  state y{1, 0, 0};
  const std::array times{0.0, 1e-3, 1e-1, 1e1, 1e3, 1e5};
  ode::integrate_times(ode::make_dense_output(1e-10, 1e-6, fz::adaptive_bdf_glm<state>{}),
                       reactions, y, times, 1e-4, print);
  return std::abs(y[0] / 0.01786592 - 1) < 1e-5 ? 0 : 1; // by SciPy's Radau
}
