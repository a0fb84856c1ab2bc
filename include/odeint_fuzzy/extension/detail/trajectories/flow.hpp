#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>

#include <odeint_fuzzy/extension/detail/trajectories/crisp_model.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/run_log.hpp>
#include <odeint_fuzzy/number/errors.hpp>

// A flow moves cohorts of up to Flow::lanes trajectories. Each thread has its own.
//
// - field(): the system, which is to be bound to a cohort first
// - cross(cohort, stretch, watch): moves its rows, and returns the arrival
// - takes_the_drivers_steps: whether each stretch must be one output
// - has_floors: whether every component loses its relative accuracy far below its peak
namespace odeint_fuzzy::detail {

// What becomes of a quick decay. All but the first are guesses that nothing depends on its digits.
// Only a run that ends with the stretch after its last timed event may drop one.
enum class decays : unsigned char { followed, vanishing, dropped };

struct flow_settings {
  // Relative, for one step.
  double tolerance;
  decays quick_decays = decays::vanishing;
  // Each divides the tolerance by 16, and the longest step by 2. A named stepper takes at most one.
  int refinements = 0;
  // A guess that a quantity in a window does only what its values at the steps' ends foretell.
  bool trusts_step_ends = false;

  double sharpening() const { return std::ldexp(1.0, -4 * refinements); }
  template <class T>
  double accuracy() const {
    return (std::max)(tolerance * sharpening(), 16 * static_cast<double>(epsilon<T>()));
  }
  // For a reference run, which has more digits and makes no guess.
  flow_settings refined() const { return {tolerance, decays::followed, refinements + 1}; }
};

template <class Time>
struct arrival {
  Time at;
  // One easy step was all.
  bool was_easy = false;
};

// The step that a cohort has just taken.
template <class T, class Time>
struct step_view {
  Time from, to;
  // A lane's components at a time within it. They last until the next call for that lane.
  std::function<const T*(std::size_t lane, const Time& t)> row_at;
};

template <class T, class Time>
class step_watch {
public:
  // The model from here on.
  virtual void take_up(const model_record<T, Time>& /*model*/) {}
  // Before each stretch. A flow may take one again, and the watch must then forget the first try.
  virtual void begin(bool is_repeat) = 0;
  // Returns the end of the step, or an earlier time at which the stretch is to end.
  virtual Time note(const step_view<T, Time>& step) = 0;
  // After each stretch. A watch that has ended one only to stop some lanes then goes on.
  virtual void end_stretch() {}
  // The cohort stands at t, and this lane is about to be edited.
  virtual void before_edit(std::size_t /*lane*/, const Time& /*t*/) {}
  // The stretch is to end with the step last noted.
  virtual bool has_ended() const { return false; }

protected:
  step_watch() = default;
  step_watch(const step_watch&) = default;
  step_watch& operator=(const step_watch&) = default;
  ~step_watch() = default;
};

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
                    : ". Ask for closer outputs or, if the problem is stiff, for the stepper "
                      "extension_stepper<State, adaptive_bdf_glm<std::vector<double>>>"),
        static_cast<double>(t));
  }
}

} // namespace odeint_fuzzy::detail
