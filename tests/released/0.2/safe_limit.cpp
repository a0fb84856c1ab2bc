// A batch reactor whose heat of reaction and cooling are known roughly. extension_stepper finds
// temperatures that occur, and enclosure_stepper proves that at no output does any reach 350 K.

#include <array>
#include <boost/numeric/odeint.hpp>
#include <cstdio>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace ode = boost::numeric::odeint;
namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>;
// The share of the reactant that is left, and the temperature.
using state = std::array<number, 2>;

int main() {
  const auto reactor = [](const auto& x, auto& dxdt, const auto&, const auto& heat,
                          const auto& cooling) {
    const auto rate = 0.1 * exp(3000 * (1 / 300.0 - 1 / x[1])) * x[0];
    dxdt[0] = -rate;
    dxdt[1] = heat * rate - cooling * (x[1] - 300);
  };
  const fz::generic_system model(reactor, number::triangular(90, 100, 105),
                                 number::triangular(0.25, 0.3, 0.35));
  constexpr double limit = 350;

  fz::extension_stepper<state> estimate;
  fz::enclosure_stepper<state> proof;
  state inner{1, number::triangular(298, 300, 302)};
  state outer = inner;
  bool is_inside = true;
  bool is_safe = true;
  std::puts(" t   temperatures that occur   all lie within");
  for (int t = 0; t < 15; ++t) {
    estimate.do_step(model, inner, t, 1);
    proof.do_step(model, outer, t, 1);
    std::printf("%2d   [%.3f, %.3f]        [%.3f, %.3f]\n", t + 1, inner[1].lower(0),
                inner[1].upper(0), outer[1].lower(0), outer[1].upper(0));
    is_safe = is_safe && outer[1].upper(0) < limit;
    const double error = estimate.error_estimate(1);
    for (std::size_t j = 0; j < outer[1].levels(); ++j) {
      is_inside = is_inside && outer[1].lower(j) <= inner[1].lower(j) + error &&
                  inner[1].upper(j) - error <= outer[1].upper(j);
    }
  }
  std::puts(is_safe ? "Proved: below 350 K at every output." : "The limit may be passed.");
  return is_safe && is_inside ? 0 : 1;
}
