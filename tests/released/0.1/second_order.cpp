// x'' = -x as x' = v, v' = -x, under the four combinations of cases.

#include <array>
#include <boost/numeric/odeint.hpp>
#include <iostream>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace fz = odeint_fuzzy;

int main() {
  using number = fz::fuzzy_number<double, 11>;
  using state = std::array<number, 2>;
  constexpr auto i = fz::differentiability::i;
  constexpr auto ii = fz::differentiability::ii;
  auto system = [](const state& y, state& dydt, double) { dydt = {y[1], -y[0]}; };

  bool right = true;
  for (const auto of_x : {i, ii}) {
    for (const auto of_v : {i, ii}) {
      state y{number::triangular(0.9, 1, 1.1), number::triangular(-0.1, 0, 0.1)};
      boost::numeric::odeint::integrate_n_steps(fz::adams_glm<4, state>{{of_x, of_v}}, system, y,
                                                0.0, 0.01, 50);
      std::cout << "x " << of_x << ", v " << of_v << ": widths " << width(y[0]) << " and "
                << width(y[1]) << " at t = 0.5\n";

      // Each width grows by the other under (i), and shrinks by it under (ii).
      const double sign = of_x == i ? 1 : -1;
      const double growth =
          of_x == of_v ? std::exp(sign * 0.5) : std::cos(0.5) + sign * std::sin(0.5);
      right = right && std::abs(width(y[0]) - 0.2 * growth) < 1e-8;
    }
  }
  return right ? 0 : 1;
}
