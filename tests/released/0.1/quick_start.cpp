#include <boost/numeric/odeint.hpp>
#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
namespace fz = odeint_fuzzy;

int main() {
  using number = fz::fuzzy_number<double, 11>; // cuts at alpha = 0, 0.1, ..., 1
  const number k = number::triangular(-1, 0, 1);
  auto system = [&](const number& y, number& dydt, double t) { dydt = -y + std::exp(-t) * k; };

  number y = k;
  const fz::adams_glm<4, number> stepper{fz::differentiability::i};
  const fz::svg_plot plot("My equation");
  boost::numeric::odeint::integrate_const(stepper, system, y, 0.0, 2.0, 0.1, plot);
  plot.save("quick_start.svg");
  return std::abs(y.upper(0) - 11.0159) < 1e-3 ? 0 : 1; // 1.5 exp(2) - 0.5 exp(-2)
}
