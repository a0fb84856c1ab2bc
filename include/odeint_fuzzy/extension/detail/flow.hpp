#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>

#include <odeint_fuzzy/extension/detail/crisp_model.hpp>
#include <odeint_fuzzy/extension/detail/run_log.hpp>
#include <odeint_fuzzy/number/errors.hpp>

// A flow moves cohorts of up to Flow::lanes trajectories. Each thread has its own.
//
//   bind(cohort, parameters)      takes up the cohort's inputs, and a leg's parameters
//   cross(cohort, stretch, watch) moves its rows; true if that took one easy step
//   takes_the_drivers_steps       whether each stretch must be one output
//   keeps_a_history               whether a row that was changed needs a next_step of 0
//   floor_share                   below this share of its peak, a component loses its relative
//   accuracy
namespace odeint_fuzzy::detail {

struct flow_settings {
  // Relative, for one step.
  double tolerance;
  // A twin repeats a trajectory more accurately, to measure its error.
  bool is_twin = false;
};

// If set, it is called after each step, with the rows up to date. A flow that repeats a stretch
// calls it with that start again.
template <class Time>
using step_watch = std::function<void(const Time&)>;

// The end of the first of the fewest even steps that are no longer than h.
template <class Time>
Time next_time(const Time& t, const Time& end, const Time& h) {
  using std::ceil;
  const Time steps = ceil(absolute<Time>(end - t) / h * Time(1 - 1e-9));
  return steps > 1 ? Time(t + (end - t) / steps) : end;
}

template <class Time>
void require_progress(std::size_t tries, const Time& t, const stretch<Time>& way,
                      bool is_implicit) {
  constexpr std::size_t most = 1'000'000;
  if (tries > most &&
      static_cast<Time>(tries) > most * absolute<Time>((way.to - way.from) / way.step)) {
    throw step_underflow_error(
        message("a trajectory took ", tries, " steps from t = ", way.from, " and has reached only ",
                t, " of ", way.to,
                is_implicit
                    ? ". The solution slides along a jump of the system, or needs closer outputs"
                    : ". If the problem is stiff, write extension_stepper<State, "
                      "adaptive_bdf_glm<std::vector<double>>>; if not, ask for closer outputs"),
        static_cast<double>(t));
  }
}

} // namespace odeint_fuzzy::detail
