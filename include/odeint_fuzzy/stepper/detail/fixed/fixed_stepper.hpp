#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/state/detail/nesting.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/fixed_history.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/lent_storage.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/steady_stepper.hpp>
#include <odeint_fuzzy/stepper/detail/run/memory.hpp>
#include <odeint_fuzzy/stepper/detail/run/stepper_base.hpp>
#include <odeint_fuzzy/stepper/detail/run/stock_stepper.hpp>

namespace odeint_fuzzy::detail {

// Decides how each step of a glm_stepper is taken: by the method, or after a restart by a starter.
template <class Method, class State, class Value, class Time, class Algebra, class Operations,
          class InitializingStepper>
class fixed_stepper
    : public stepper_base<fixed_history<Method, State, Value, Time, Algebra, Operations>, State,
                          Value, Time, Algebra, Operations> {
  using history_type = fixed_history<Method, State, Value, Time, Algebra, Operations>;
  using base = stepper_base<history_type, State, Value, Time, Algebra, Operations>;
  using plan = step_plan<Method>;
  using steady_type = steady_stepper<history_type, plan, State, Time, Algebra>;
  using own_starter = typename history_type::own_starter;

protected:
  using base::base, base::run_;
  static constexpr std::size_t nodes = history_type::nodes;

  template <class System>
  ODEINT_FUZZY_INLINE void step(System& system, State& x, const Time& t, const Time& dt,
                                const Time& rounding) {
    auto f = this->template endpoints_of<!steady_type::template fuses<System>>(system);
    outcome result = outcome::needs_care;
    if (is_steady(x, t, dt)) {
      const unsigned findings = steady_.step(run_, this->m_algebra, system, f, x, t, dt);
      result = conclude(x, t, dt, findings, false);
    }
    if (ODEINT_FUZZY_RARELY(result != outcome::taken)) {
      steady_.prepare(system, x, t);
      unsteady_step(f, x, t, dt, rounding, result == outcome::holds_event);
    }
  }

  // Ends a step at each event within dt, and starts again from there. step_by(from, h) takes one.
  template <class System, class Step>
  void step_through_events(System& system, State& x, const Time& t, const Time& dt,
                           const Time& rounding, Step step_by) {
    require_step(t, dt);
    const Time end = t + dt;
    double frontier = this->frontier_at(t, dt, rounding);
    // Only a step that meets an event has more to take back than the step itself does.
    std::optional<std::tuple<State, decltype(run_.tracker), run_clock<Time>>> before;
    const auto save = [&] {
      if (!before) {
        before.emplace(x, run_.tracker, run_.clock);
      }
    };
    try {
      timed_events_of(system).times.walk(
          frontier, t, end, event_margins::of(t, dt, rounding),
          [&](const timetable::entry& met, const Time&) {
            save();
            run_.history.drop();
            make_edit(system, met, x, run_.tracker.keeps_cuts_nested());
          },
          [&](const Time& from, const Time& to, const time_window& window) {
            if (to != end) {
              save();
            }
            this->window_ = window;
            step_by(from, from == t && to == end ? dt : Time(to - from));
          });
    } catch (...) {
      if (before) {
        std::tie(x, run_.tracker, run_.clock) = std::move(*before);
        run_.history.drop();
      }
      throw;
    }
    run_.frontier.leave(run_.clock.now(), frontier);
  }

  // Takes steps `first` up to `last` of a driver's grid, or as many of them as are steady. Nobody
  // sees or edits x in between, so they run on the engine's copy alone. Returns the next one.
  template <class System, class Grid>
  std::size_t unobserved_steps(System& system, State& x, const Grid& grid, std::size_t first,
                               std::size_t last) {
    history_type& history = run_.history;
    const auto dt = static_cast<Time>(grid.dt);
    const auto time = [&](std::size_t n) { return static_cast<Time>(grid.at(n)); };
    if (!is_steady(x, time(first), dt) || run_.tracker.has_rule() ||
        differ(x, history.engine.state())) {
      return first;
    }
    auto f = this->template endpoints_of<!steady_type::template fuses<System>>(system);
    std::size_t n = first;
    unsigned findings = 0;
    const auto show = [&] {
      x = history.engine.state();
      nest(x);
      run_.clock.set(n == first ? run_.clock.now() : time(n), dt);
    };
    try {
      // Where width only grows, noise can wait to be closed, but not until it has grown.
      while (n < last && findings == 0) {
        findings = steady_.steps(run_, this->m_algebra, system, f, time, dt, n,
                                 n + (std::min<std::size_t>)(last - n, 64));
        run_.tracker.close_growing_gaps(history.engine.state());
      }
    } catch (...) {
      show();
      throw;
    }
    show();
    if (findings != 0) {
      x = history.engine.next_state(false);
      if (const outcome result = conclude(x, time(n), dt, findings, false);
          result != outcome::taken) {
        unsteady_step(f, x, time(n), dt, epsilon<Time>(), result == outcome::holds_event);
      }
      ++n;
    }
    return n;
  }

  // Starts a history from x. `continues` is false for a new run.
  ODEINT_FUZZY_OUTLINE void restart(const State& x, const Time& t, const Time& dt, bool continues) {
    run_.history.drop();
    storage_.take_back(run_.history);
    constexpr std::size_t for_the_starter = 8;
    require_memory_for(history_type::engine_type::buffer_count + for_the_starter, x);
    this->begin_history(x, t, dt, continues);
    run_.history.begin(x);
    if constexpr (history_type::engine_type::has_newton) {
      run_.history.engine.implicit.is_needed &= continues;
      run_.history.engine.implicit.widths_only_grow = !run_.tracker.may_shrink(dt);
    }
    finish_start_up(dt);
  }

  template <class Starter, class System>
  void starter_step(Starter& starter, System& f, State& x, const Time& t, const Time& dt) {
    history_type& history = run_.history;
    const auto flow = [&](State& y, const Time& from, const Time& h) {
      if (!took_stiff_step(f, y, from, h)) {
        own_starter(this->m_algebra).do_step(std::ref(f), y, from, h);
      }
    };
    const auto advance = [&](State& y, const State& slope) {
      if constexpr (std::is_same_v<Starter, own_starter>) {
        if constexpr (history_type::engine_type::has_newton) {
          history.engine.implicit.test_stiffness(f, y, slope, t, dt);
        }
        if (!took_stiff_step(f, y, t, dt)) {
          starter.do_step(std::ref(f), y, slope, t, dt);
        }
      } else {
        step_with(starter, f, y, slope, t, dt);
      }
    };
    const auto leaps = [&]([[maybe_unused]] const State& before,
                           [[maybe_unused]] const State& after) {
      if constexpr (history_type::engine_type::has_newton && std::is_same_v<Starter, own_starter>) {
        return run_.tracker.may_break_down(dt) && history.engine.implicit.leaps(before, after);
      }
      return false;
    };
    history.start_up.step(advance, flow, leaps, f, run_.tracker, x, history.engine.state(), t, dt,
                          history.is_short(dt));
    x = history.engine.state();
    nest(x);
    run_.clock.set(t + dt, dt);
    if (history.start_up.is_under_way()) {
      history.advance(dt);
      finish_start_up(dt);
    } else {
      history.drop();
    }
  }

  InitializingStepper starter_;
  lent_storage<State, nodes> storage_;

private:
  // Unless a step of the method is taken, x is as it was.
  enum class outcome : unsigned char { taken, needs_care, holds_event };

  bool is_reshaped(const State& x) const {
    return on_any_rank(x, !same_shape(x, run_.history.engine.state()));
  }

  // On a stiff problem an implicit method starts with an implicit one.
  template <class System>
  bool took_stiff_step([[maybe_unused]] System& f, [[maybe_unused]] State& y,
                       [[maybe_unused]] const Time& t, [[maybe_unused]] const Time& dt) {
    if constexpr (history_type::engine_type::has_newton) {
      auto& engine = run_.history.engine;
      if (engine.implicit.is_needed) {
        engine.implicit.widths_only_grow = !run_.tracker.may_shrink(dt);
        engine.implicit.extrapolated_step(f, Method::order, y, t, dt, engine.limits);
        return true;
      }
    }
    return false;
  }

  ODEINT_FUZZY_INLINE bool is_steady(const State& x, const Time& t, const Time& dt) const {
    return run_.history.is_steady(dt) && run_.clock.is_near(t) && !is_reshaped(x);
  }

  // x holds the new state.
  ODEINT_FUZZY_INLINE outcome conclude(State& x, const Time& t, const Time& dt, unsigned findings,
                                       bool is_short) {
    history_type& history = run_.history;
    if (ODEINT_FUZZY_RARELY(findings != 0 || run_.tracker.has_rule())) {
      if (const outcome result = review(x, t, dt, findings); result != outcome::taken) {
        return result;
      }
    }
    history.engine.accept(is_short);
    if (ODEINT_FUZZY_RARELY((findings & finding::negative_gap) != 0)) {
      nest(x);
    }
    run_.clock.set(t + dt, dt);
    return outcome::taken;
  }

  ODEINT_FUZZY_OUTLINE outcome review(State& x, Time t, Time dt, unsigned findings) {
    const State& before = run_.history.engine.state();
    const auto take_back = [&](outcome why) {
      x = before;
      run_.history.drop();
      return why;
    };
    if ((findings & finding::edited) != 0) {
      return take_back(outcome::needs_care);
    }
    try {
      if ((findings & finding::non_finite) != 0) {
        require_finite(x, Time(t + dt));
      }
      const bool is_suspect = (findings & finding::fast_transient) != 0 ||
                              run_.tracker.suspects_event(before, x, t + dt, dt);
      return is_suspect ? take_back(outcome::holds_event) : outcome::taken;
    } catch (...) {
      take_back(outcome::needs_care);
      throw;
    }
  }

  // x has just been computed, and the engine holds a copy.
  ODEINT_FUZZY_OUTLINE void nest(State& x) {
    run_.history.hides_noise = run_.tracker.close_growing_gaps(run_.history.engine.state());
    if (run_.tracker.keeps_cuts_nested()) {
      nest_cuts(x);
    }
  }

  // Any step but one more of the same length.
  template <class System>
  ODEINT_FUZZY_OUTLINE void unsteady_step(System f, State& x, Time t, Time dt, Time rounding,
                                          bool holds_event) {
    history_type& history = run_.history;
    require_step(t, dt);
    history.interrupt();
    storage_.take_back(history);
    const bool continues = run_.clock.continues_at(t, dt, rounding);
    if (!std::exchange(history.hides_noise, false) || !continues ||
        !is_nested_form(x, history.engine.state())) {
      return step_with_care(f, x, t, dt, continues, holds_event);
    }
    x = history.engine.state();
    try {
      step_with_care(f, x, t, dt, continues, holds_event);
    } catch (...) {
      nest_cuts(x);
      history.hides_noise = true;
      throw;
    }
  }

  template <class System>
  void step_with_care(System& f, State& x, const Time& t, const Time& dt, bool continues,
                      bool holds_event) {
    history_type& history = run_.history;
    if (!continues || !history_serves(x, dt)) {
      restart(x, t, dt, continues);
    }
    // Twice at most: after a restart the history is x's own.
    while (history.is_running() && !holds_event) {
      step_options options = history.options;
      options.forget_newest = history.is_short(dt);
      const outcome result =
          history.prepare(dt)
              ? conclude(x, t, dt,
                         history.engine.template step<true>(this->m_algebra, f, x, t, dt, options),
                         options.forget_newest)
              : outcome::needs_care;
      if (result == outcome::taken) {
        return history.advance(dt);
      }
      holds_event = result == outcome::holds_event;
      restart(x, t, dt, true);
    }
    if (holds_event) {
      // A one-step method has the last word on whether there is a breakdown, as it has no parasitic
      // solutions to make a decayed gap oscillate.
      own_starter starter(this->m_algebra);
      starter_step(starter, f, x, t, dt);
    } else {
      starter_step(starter_, f, x, t, dt);
    }
  }

  // Once the method runs, its own pass over the state notices an edit.
  bool history_serves(const State& x, const Time& dt) const {
    const history_type& history = run_.history;
    return !history.is_empty() && !run_.clock.reverses(dt) && can_take(dt) && !is_reshaped(x) &&
           (history.is_running() || !differ(x, history.engine.state()));
  }

  // A driver's last step before an output may differ from the others by the rounding of t.
  bool can_take(const Time& dt) const {
    const Time change = absolute<Time>(dt - run_.clock.last_dt());
    return plan::is_adams || plan::values == 1 ||
           change <= (std::min<Time>)(run_.clock.slack(), absolute(dt) / 1e9);
  }

  void finish_start_up(const Time& dt) {
    history_type& history = run_.history;
    if (!history.start_up.is_complete()) {
      return;
    }
    history.options.watch_gaps = run_.tracker.keeps_cuts_nested();
    history.options.exchange_sum = is_fuzzy_state<State> && plan::is_adams &&
                                   plan::active_stages == 0 && run_.tracker.exchanges() &&
                                   !run_.tracker.cases().is_list();
    std::vector<State> derivatives = history.start_up.finish();
    if (history.options.exchange_sum) {
      for (State& derivative : derivatives) {
        this->exchange(derivative);
      }
    }
    history.load(this->m_algebra, std::move(derivatives), dt);
    if constexpr (std::is_same_v<InitializingStepper, own_starter>) {
      starter_.release();
    }
  }

  steady_type steady_;
};

} // namespace odeint_fuzzy::detail
