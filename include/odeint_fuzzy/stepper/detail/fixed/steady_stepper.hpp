#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/stepper/detail/fixed/fused_stepper.hpp>
#include <odeint_fuzzy/system/detail/race.hpp>
#include <odeint_fuzzy/system/with_events.hpp>

namespace odeint_fuzzy::detail {

// Takes steps like the last one, by the engine or fused with a generic system, whichever is faster.
// A Run has the history and the case tracker. Both kinds of step return their findings.
template <class History, class Plan, class State, class Time, class Algebra>
class steady_stepper {
public:
  // Adams-Bashforth has nothing between its one call and its one sum.
  template <class System>
  static constexpr bool fuses =
      Plan::is_adams&& Plan::active_stages == 0 &&
      is_serial<Algebra>&& slicer<State>::template can_pay<bare_t<System>>;

  // Before a step that is not steady.
  template <class System>
  ODEINT_FUZZY_INLINE void prepare([[maybe_unused]] System& system, [[maybe_unused]] const State& x,
                                   [[maybe_unused]] const Time& t) {
    if constexpr (fuses<System>) {
      if (!fused_.prepare(bare(system), x, t)) {
        race_.withdraw_slices();
      }
    }
  }

  template <class Run, class System, class Endpoints>
  ODEINT_FUZZY_INLINE unsigned step(Run& run, Algebra& algebra, System& system, Endpoints& f,
                                    State& x, const Time& t, const Time& dt) {
    History& history = run.history;
    if constexpr (fuses<System>) {
      race_.start();
      unsigned findings = 0;
      if (!race_.is_on_slices() || !fused_.serves(bare(system), history.engine)) {
        findings = history.engine.template step<true>(algebra, f, x, t, dt, history.options);
      } else if (!fused_.shown_step(bare(system), history, run.tracker.cases(), x, t, findings)) {
        return give_up_slices(history, f, x, t);
      }
      race_.finish();
      return findings;
    } else {
      return history.engine.template step<true>(algebra, f, x, t, dt, history.options);
    }
  }

  // Steps n up to `last`. It stops at one with findings, which it does not accept.
  template <class Run, class System, class Endpoints, class Times>
  unsigned steps(Run& run, Algebra& algebra, System& system, Endpoints& f, const Times& time,
                 const Time& dt, std::size_t& n, std::size_t last) {
    History& history = run.history;
    step_options options = history.options;
    options.watch_gaps = run.tracker.may_break_down(dt);
    if constexpr (fuses<System>) {
      unsigned findings = 0;
      while (n < last && findings == 0) {
        const std::size_t first = n;
        const std::size_t end = n + (std::min)(last - n, race_.turns_left());
        race_.start();
        if (!race_.is_on_slices() || !fused_.serves(bare(system), history.engine)) {
          findings = whole_steps(history, algebra, f, time, dt, options, n, end);
        } else if (!fused_.steps(bare(system), history.engine, options, run.tracker.cases(), time,
                                 n, end, findings)) {
          State x = history.engine.state();
          return give_up_slices(history, f, x, time(n));
        }
        race_.finish(n - first);
      }
      return findings;
    } else {
      return whole_steps(history, algebra, f, time, dt, options, n, last);
    }
  }

private:
  template <class Endpoints, class Times>
  ODEINT_FUZZY_OUTLINE static unsigned whole_steps(History& history, Algebra& algebra, Endpoints f,
                                                   Times time, Time dt, step_options options,
                                                   std::size_t& n, std::size_t last) {
    auto& engine = history.engine;
    for (; n < last; ++n) {
      const unsigned findings =
          engine.template step<false>(algebra, f, engine.state(), time(n), dt, options);
      if (ODEINT_FUZZY_RARELY(findings != 0)) {
        return findings;
      }
      engine.accept(false);
    }
    return 0;
  }

  // The system has thrown on a slice, with the history half overwritten. An error knows its level
  // only on whole numbers; if there is none, the step is taken as after an edit.
  template <class Endpoints>
  ODEINT_FUZZY_COLD unsigned give_up_slices(History& history, Endpoints f, State& x, Time t) {
    history.drop();
    history.engine.state() = x;
    State dxdt = x;
    f(x, dxdt, t);
    race_.withdraw_slices();
    return finding::edited;
  }

  fused_stepper<State> fused_;
  race race_{16};
};

} // namespace odeint_fuzzy::detail
