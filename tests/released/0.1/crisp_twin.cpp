// A crisp odeint program and its fuzzy twin: a cup of tea cools towards 20 degrees.

#include <boost/numeric/odeint.hpp>
#include <iostream>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace {

namespace ode = boost::numeric::odeint;
namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>;

double crisp() {
  const double rate = 0.1;
  double tea = 90;
  auto cooling = [&](const double& x, double& dxdt, double) { dxdt = -rate * (x - 20); };
  ode::integrate_n_steps(ode::runge_kutta4<double>(), cooling, tea, 0.0, 0.05, 200);
  return tea;
}

// Under (ii) the uncertainty fades as the tea cools; under (i) it would grow.
number fuzzy() {
  const double rate = 0.1;
  number tea = number::triangular(85, 90, 95);
  auto cooling = [&](const number& x, number& dxdt, double) { dxdt = -rate * (x - 20); };
  ode::integrate_n_steps(fz::adams_glm<4, number>{fz::differentiability::ii}, cooling, tea, 0.0,
                         0.05, 200);
  return tea;
}

} // namespace

int main() {
  const number tea = fuzzy();
  std::cout << "crisp: " << crisp() << "\nfuzzy: " << tea << '\n';
  return std::abs(tea.core().lower() - crisp()) < 1e-7 &&
                 std::abs(width(tea) - 10 / std::exp(1)) < 1e-7
             ? 0
             : 1;
}
