// y' = -y + K with y(0) = (1, 2, 3) and K = (0.5, 1, 1.5), read in four ways.

#include <boost/numeric/odeint.hpp>
#include <iostream>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace fz = odeint_fuzzy;

int main() {
  using number = fz::fuzzy_number<double, 11>;
  using adams = fz::adams_glm<4, number>;
  const fz::with_parameters system(
      [](const auto& y, auto& dydt, double, const auto& k) { dydt = -y + k; },
      number::triangular(0.5, 1, 1.5));

  auto has_half_width = [&](const char* name, auto stepper, double expected) {
    number y = number::triangular(1, 2, 3);
    boost::numeric::odeint::integrate_n_steps(stepper, system, y, 0.0, 0.01, 300);
    std::cout << name << " at t = 3: [" << y.lower(0) << ", " << y.upper(0) << "]\n";
    return std::abs(width(y) / 2 - expected) < 1e-5;
  };
  const double e3 = std::exp(3);
  bool right =
      has_half_width("(i)", adams{}, 1.5 * e3 - 0.5) &&
      has_half_width("switching", adams{fz::differentiability::ii, fz::on_breakdown::switch_over},
                     e3 / 6 - 0.5) &&
      has_half_width("extension", fz::extension_stepper<number>(), 0.5 + 0.5 / e3);
  try {
    has_half_width("(ii)", adams{fz::differentiability::ii}, 0);
    right = false;
  } catch (const fz::breakdown_error& error) {
    std::cout << error.what() << '\n';
    right = right && std::abs(error.time() - std::log(3)) < 1e-7;
  }
  return right ? 0 : 1;
}
