#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/node_ranges.hpp>
#include <odeint_fuzzy/enclosure/detail/piece.hpp>
#include <odeint_fuzzy/enclosure/detail/sweep.hpp>

// A step that needs only bounded rates, for an instant at which the Taylor series fails: a jump, a
// root of zero, or a kink that a crisp solution starts on. It knows nothing of how the rates depend
// on the inputs, and so must be very short.
namespace odeint_fuzzy::detail::proof {

// The rates of the solutions from the box X at t, at all offsets in `span` from it, under any of
// the systems. If X + span f(B) lies inside B, so do all solutions. Empty if no such B is found.
// Throws unproved.
template <class Tape>
std::optional<std::vector<interval>> rates_during(const std::vector<interval>& start, double t,
                                                  const std::vector<Tape>& systems,
                                                  const interval& span) {
  const std::size_t n = systems.front().components();
  node_ranges<> ranges;
  std::vector<interval> during = start;
  for (std::size_t round = 0; round <= 4 + n; ++round) {
    std::vector<interval> rates = ranges.results(systems.front(), during, t + span);
    for (auto other = systems.begin() + 1; other != systems.end(); ++other) {
      const std::vector<interval> more = ranges.results(*other, during, t + span);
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

// How far each component can move from that box while the time does within a leg around t. Throws
// unproved.
template <class Leg>
std::vector<double> drifts_of(const std::vector<interval>& box, double t, const Leg& around) {
  const interval offsets = interval(around.from, around.to) - t;
  const auto rates = rates_during(box, t, around.systems, offsets);
  if (!rates) {
    throw unproved{"the system is not finite at that time", {around.from, around.to}};
  }
  std::vector<double> drifts;
  for (const interval& rate : *rates) {
    drifts.push_back(norm(offsets * rate));
  }
  return drifts;
}

// False if it cannot be proved. Throws unproved.
template <class Piece>
bool take_rough_step(Piece& set, const std::vector<tape>& systems, double end,
                     sweep<Piece>* swept) {
  const std::size_t n = set.components();
  const interval h = interval(end) - set.time;
  const auto rates = rates_during(set.hull(), set.time, systems, hull(h, 0.0));
  if (!rates) {
    return false;
  }
  model_arithmetic<typename Piece::basis_type> arithmetic;
  arithmetic.basis = set.basis.get();
  std::vector<interval> identity(n * n);
  std::vector<taylor_model> moved;
  std::vector<double> errors(n);
  for (std::size_t i = 0; i < n; ++i) {
    if (swept != nullptr) {
      swept->add(set, i, {set.polynomials()[i]}, 0, set.spread(i) + norm(h * (*rates)[i]));
    }
    taylor_model& own = moved.emplace_back(set.polynomials()[i]);
    const interval constant = own.coefficients[0] + h * (*rates)[i];
    own.coefficients[0] = centre(constant);
    arithmetic.measure(own);
    errors[i] = radius(constant);
    identity[i * n + i] = 1;
  }
  set.move_to(end, std::move(moved), set.remainder().image(identity, errors));
  return true;
}

} // namespace odeint_fuzzy::detail::proof
