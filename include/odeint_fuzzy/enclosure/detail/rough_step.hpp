#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/node_ranges.hpp>
#include <odeint_fuzzy/enclosure/detail/piece.hpp>

// A step that needs only bounded rates, for an instant at which the Taylor series fails: a kink, a
// jump, or a root of zero. It knows nothing of how the rates depend on the inputs, and so must be
// very short.
namespace odeint_fuzzy::detail::proof {

// The rates of a piece's solutions at all offsets in `span` from its time, under any of the
// systems. If X + span f(B) lies inside B, so do all solutions. Empty if no such B is found. Throws
// unproved.
template <class Piece>
std::optional<std::vector<interval>> rates_during(const Piece& set,
                                                  const std::vector<tape>& systems,
                                                  const interval& span) {
  const std::size_t n = set.components();
  const std::vector<interval> start = set.hull();
  std::vector<interval> during = start;
  for (std::size_t round = 0; round <= 4 + n; ++round) {
    std::vector<interval> rates = rates_on(systems.front(), during, set.time + span);
    for (auto other = systems.begin() + 1; other != systems.end(); ++other) {
      const std::vector<interval> more = rates_on(*other, during, set.time + span);
      std::transform(rates.begin(), rates.end(), more.begin(), rates.begin(), either);
    }
    bool is_proved = true;
    for (std::size_t i = 0; i < n; ++i) {
      if (!is_bounded(during[i]) || !is_inside(start[i] + span * rates[i], during[i])) {
        is_proved = false;
        during[i] = start[i] + 2.0 * span * rates[i] + within(1e-14 * norm(start[i]) + 1e-140);
      }
    }
    if (is_proved) {
      return rates;
    }
  }
  return std::nullopt;
}

// False if it cannot be proved. Throws unproved.
template <class Piece>
bool take_rough_step(Piece& set, const std::vector<tape>& systems, double end) {
  const std::size_t n = set.components();
  const interval h = interval(end) - set.time;
  const auto rates = rates_during(set, systems, hull(h, 0.0));
  if (!rates) {
    return false;
  }
  model_arithmetic<typename Piece::basis_type> arithmetic;
  arithmetic.basis = set.basis.get();
  std::vector<interval> identity(n * n);
  std::vector<double> errors(n);
  for (std::size_t i = 0; i < n; ++i) {
    const interval moved = set.polynomials[i].coefficients[0] + h * (*rates)[i];
    set.polynomials[i].coefficients[0] = centre(moved);
    arithmetic.measure(set.polynomials[i]);
    errors[i] = radius(moved);
    identity[i * n + i] = 1;
  }
  set.remainder.advance(identity, errors);
  set.time = end;
  return true;
}

} // namespace odeint_fuzzy::detail::proof
