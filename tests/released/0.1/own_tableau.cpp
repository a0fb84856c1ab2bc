// A method of one's own: stated, analysed, and run as a fuzzy stepper.

#include <array>
#include <iostream>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace fz = odeint_fuzzy;

// y_{n+1} = (y_n + y_{n-1}) / 2 + h (7 f_n - f_{n-1}) / 4
struct averaged_method {
  static constexpr unsigned order = 2;
  static constexpr std::array inputs{fz::input::y(), fz::input::y(-1), fz::input::hf(-1)};
  static constexpr fz::tableau<1, 3> coefficients{
      {0},                                                // c
      {{0}},                                              // A
      {{1, 0, 0}},                                        // U
      {{{7, 4}}, {0}, {1}},                               // B
      {{{1, 2}, {1, 2}, {-1, 4}}, {1, 0, 0}, {0, 0, 0}}}; // V
};

int main() {
  constexpr auto& method = averaged_method::coefficients;
  std::cout << method << "minimal polynomial: " << minimal_polynomial(method)
            << "\nstability interval: " << stability_interval(method) << "\n\n";

  using number = fz::fuzzy_number<double, 11>;
  auto decay = [](const number& y, number& dydt, double) { dydt = -y; };
  auto exact = [](double t) { return std::exp(-t) * number::triangular(1, 2, 3); };
  const fz::glm_stepper<averaged_method, number> stepper{fz::differentiability::ii};
  const auto table = fz::convergence_study(stepper, decay, exact, 0.0, 1.0, {0.04, 0.02, 0.01});
  std::cout << table;
  return std::abs(table.rows.back().order - 2) < 0.05 ? 0 : 1;
}
