#pragma once

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cstdint>
#include <limits>

#include <odeint_fuzzy/state/detail/components.hpp>

namespace odeint_fuzzy::detail {

// How far an event is from happening. Wide enough for any gap, and plain, so that processes can
// pass it round.
using margin_type = long double;

// A step from (before, t) to (after, t + dt). flow(s, y) sets y to the state at t + s.
template <class State, class Time, class Flow>
struct step_span {
  const State& before;
  State& after;
  Time t, dt;
  Flow flow;
  // The derivative at `before`, if the stepper has it at hand.
  const State* slope = nullptr;

  // Cuts the step short a rounding error past the point where margin(x, t) turns negative on some
  // rank. By the bracketing method of Alefeld, Potra and Shi (ACM TOMS 21, algorithm 748).
  template <class Margin>
  void end_at_crossing(Margin margin) {
    const auto margin_of = [&](const State& x, const Time& s) {
      const auto least =
          distribution<State>::reduce(x, margin(x, Time(t + s)), smaller<margin_type>);
      return least == 0 ? (std::numeric_limits<double>::min)() : least;
    };
    const margin_type at_start = margin_of(before, 0);
    const margin_type at_end = margin_of(after, dt);
    if (at_start < 0 || at_end >= 0) {
      after = before;
      dt = 0;
      return;
    }
    State trial = before;
    margin_type earliest = 1;
    const auto margin_at = [&](margin_type fraction) {
      const Time s = static_cast<Time>(fraction) * dt;
      flow(s, trial);
      const margin_type found = margin_of(trial, s);
      if (found < 0 && fraction < earliest) {
        earliest = fraction;
        after = trial;
      }
      return found;
    };
    const auto resolution = static_cast<margin_type>(
        (std::max)(epsilon<Time>(), static_cast<Time>(epsilon<real_t<State>>())) +
        epsilon<Time>() * absolute<Time>(t / dt));
    const auto is_close = [&](margin_type a, margin_type b) {
      return b - a <= 2 * (resolution + epsilon<margin_type>());
    };
    std::uintmax_t iterations = 400;
    boost::math::tools::toms748_solve(margin_at, margin_type{0}, margin_type{1}, at_start, at_end,
                                      is_close, iterations);
    dt *= static_cast<Time>(earliest);
  }
};

template <class State, class Time, class Flow>
step_span(const State&, State&, Time, Time, Flow) -> step_span<State, Time, Flow>;

} // namespace odeint_fuzzy::detail
