#pragma once

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <chrono>
#include <cstddef>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/stepper/detail/fixed/fixed_history.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/fused_stepper.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/lent_storage.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/level_blocks.hpp>
#include <odeint_fuzzy/stepper/detail/run/memory.hpp>
#include <odeint_fuzzy/stepper/detail/run/stepper_base.hpp>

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
  using own_starter = typename history_type::own_starter;
  using blocks_type = level_blocks<State, history_type::nodes>;

protected:
  using base::base, base::run_;
  static constexpr std::size_t nodes = history_type::nodes;

  // Takes the steps of a walk (see run/walks.hpp). While nobody looks at x, they run on the
  // engine's state alone.
  template <class System, class Walk>
  void follow(System& system, State& x, Walk walk, const Time rounding) {
    auto f = this->template endpoints_of<!fuses<System>>(system);
    try {
      if constexpr (Walk::sees_ahead && has_blocks<System>) {
        follow_in_blocks(system, f, x, walk, rounding);
      }
      while (!walk.is_over()) {
        finish_step(system, f, x, walk, rounding,
                    is_steady(x, walk) ? take_steady_steps(system, f, x, walk) : finding::unsteady);
      }
    } catch (...) {
      show(x);
      rethrow_for<System>();
    }
    show(x);
  }

  // Ends a step at each event within dt, and starts again from there. step_by(from, h) takes one.
  template <class System, class Step>
  void step_through_events(System& system, State& x, const Time& t, const Time& dt,
                           const Time& rounding, Step step_by) {
    require_step(t, dt);
    const Time end = t + dt;
    const timetable& times = timed_events_of(system).times;
    event_cursor<Time> cursor = run_.clock.resume_events(t, dt, rounding, times.unit());
    // Only a step that meets an event has more to take back than the step itself does.
    std::optional<std::tuple<State, decltype(run_.tracker), run_clock<Time>>> before;
    const auto save = [&] {
      if (!before) {
        before.emplace(x, run_.tracker, run_.clock);
      }
    };
    try {
      times.walk(
          cursor, t, end,
          [&](const timetable::entry& met, const Time&) {
            save();
            run_.history.drop();
            make_edit(system, met, x, run_.tracker.keeps_cuts_nested());
          },
          [&](const Time& from, const Time& to, const time_window<Time>& window) {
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
    run_.clock.leave_events(cursor);
  }

  // Starts a history from x. `continues` is false for a new run.
  ODEINT_FUZZY_OUTLINE void restart(const State& x, const Time& t, const Time& dt, bool continues) {
    history_type& history = run_.history;
    history.drop();
    storage_.take_back(history);
    constexpr std::size_t for_the_starter = 8;
    require_memory_for(history_type::engine_type::buffer_count + for_the_starter, x);
    this->begin_history(x, t, dt, continues);
    history.begin(x);
    history.engine.implicit.restart(continues, !run_.tracker.may_shrink(dt));
    finish_start_up(dt);
  }

  template <class Starter, class System>
  void starter_step(Starter& starter, System& f, const Time& t, const Time& dt) {
    history_type& history = run_.history;
    history.start_up.step(starter, own_starter(this->m_algebra), history.engine.implicit, f,
                          run_.tracker, computed(), t, dt, history.is_short(dt));
    arrive(t, dt, false);
    settle();
    if (history.start_up.is_under_way()) {
      history.advance(dt);
      finish_start_up(dt);
    } else {
      history.drop();
    }
  }

  ODEINT_FUZZY_INLINE void show(State& x) {
    if (ODEINT_FUZZY_RARELY(run_.shown.is_behind)) {
      settle_unscanned();
      run_.shown.update(x, computed());
    }
  }

  InitializingStepper starter_;
  lent_storage<State, nodes> storage_;

private:
  // Adams-Bashforth has nothing between its one call and its one sum.
  template <class System>
  static constexpr bool fuses =
      plan::is_adams&& plan::active_stages == 0 &&
      is_serial<Algebra>&& slicer<State>::template can_pay<bare_t<System>>;

  template <class System>
  static constexpr bool has_blocks =
      plan::is_adams&& plan::active_stages == 0 && !slicer<State>::is_written_out &&
      slicer<State>::template can_pay<bare_t<System>>;
  // Where width only grows, noise can wait to be closed, but not until it has grown.
  static constexpr unsigned most_unscanned = 64;

  State& computed() { return run_.history.engine.state(); }

  // Whether the walk's next step is one more like the last. One that is shown notices an edit of x
  // in its own pass.
  template <class Walk>
  ODEINT_FUZZY_INLINE bool is_steady(const State& x, const Walk& walk) {
    return run_.history.is_steady(static_cast<Time>(walk.dt)) && !run_.shown.hides_noise &&
           ((!Walk::shows_each_step && run_.shown.is_behind) ||
            (run_.clock.is_near(static_cast<Time>(walk.t)) &&
             !(Walk::shows_each_step ? on_any_rank(x, !same_shape(x, computed()))
                                     : differ(x, computed()))));
  }

  // The loop. It ends with the walk, after so many turns, or at a step with findings, which it
  // returns. step(shown, from, t, dt, options) forms the next state.
  template <class Walk, class Step>
  ODEINT_FUZZY_INLINE unsigned steady_steps(State& x, Walk& walk, std::size_t& turns, Step step) {
    constexpr std::bool_constant<Walk::shows_each_step> shown;
    history_type& history = run_.history;
    const auto dt = static_cast<Time>(walk.dt);
    const unsigned ruled = run_.tracker.has_rule() ? finding::ruled : 0;
    do {
      const auto t = static_cast<Time>(walk.t);
      const step_options& usual = shown ? history.options : history.unshown_options;
      const unsigned findings =
          ruled | step(shown, shown ? x : computed(), t, dt,
                       step_options{usual.watch_gaps, usual.exchange_sum, false});
      --turns;
      if (ODEINT_FUZZY_RARELY(findings != 0)) {
        // After an edit, the engine has x's old value.
        if (shown && (findings & (finding::unsteady | finding::slices_failed)) == 0) {
          x = computed();
        }
        return findings;
      }
      history.engine.accept(false);
      arrive(t, dt, shown);
      if (!shown && ODEINT_FUZZY_RARELY(++unscanned_steps_ == most_unscanned)) {
        settle();
      }
      walk.advance([&]() ODEINT_FUZZY_KERNEL { shown ? void() : show(x); });
    } while (!ODEINT_FUZZY_RARELY(turns == 0 || walk.is_over() || !is_steady(x, walk)));
    return 0;
  }

  template <class System, class Endpoints, class Walk>
  ODEINT_FUZZY_INLINE unsigned take_steady_steps([[maybe_unused]] System& system, Endpoints& f,
                                                 State& x, Walk& walk,
                                                 std::size_t most = ~std::size_t{0}) {
    if constexpr (fuses<System>) {
      try {
        return this->race_.template take_turns<16>([&](bool slices, std::size_t& turns) {
          const std::size_t held_back = turns - (std::min)(turns, most);
          turns -= held_back;
          const unsigned findings = slices && fused_.serves(bare(system), run_.history.engine)
                                        ? on_slices(bare(system), x, walk, turns)
                                        : on_whole(f, x, walk, turns);
          turns += held_back;
          return findings;
        });
      } catch (...) {
        // An exception on a slice costs the history, and the race must not show in a result.
        run_.history.drop();
        throw;
      }
    } else {
      return on_whole(f, x, walk, most);
    }
  }

  template <class Endpoints, class Walk>
  ODEINT_FUZZY_OUTLINE unsigned on_whole(Endpoints f, State& x, Walk& walk, std::size_t& turns) {
    return steady_steps(x, walk, turns, [&](auto shown, auto&&... step) ODEINT_FUZZY_KERNEL {
      return run_.history.engine.template step<shown>(this->m_algebra, f, step...);
    });
  }

  template <class System, class Walk>
  ODEINT_FUZZY_FLATTEN unsigned on_slices(const System& system, State& x, Walk& walk,
                                          std::size_t& turns) {
    auto& engine = run_.history.engine;
    const auto step = [&](auto shown, auto&&... each) ODEINT_FUZZY_KERNEL {
      // An observer may have given the parameters another grid.
      return run_.shown.is_behind || fused_.serves(system, engine)
                 ? fused_.template step<shown>(system, engine, run_.tracker.cases(), each...)
                 : finding::unsteady;
    };
    return steady_steps(x, walk, turns, step);
  }

  // Follows the walk for as long as blocks of levels pay. They take the steady steps that need no
  // look at the whole state, and the others go one by one.
  template <class System, class Endpoints, class Walk>
  ODEINT_FUZZY_OUTLINE void follow_in_blocks(System& system, Endpoints& f, State& x, Walk& walk,
                                             const Time& rounding) {
    using clock = std::chrono::steady_clock;
    // The least time of a steady step that went by itself: noise only adds.
    std::optional<clock::duration> single_step;
    // A block may be slow once by chance.
    for (int declined = 0; declined < 2 && !walk.is_over() && blocks_type::may_pay(x);) {
      const bool is_usual = is_steady(x, walk);
      if (is_usual && (run_.history.unshown_options.watch_gaps || run_.tracker.has_rule() ||
                       run_.tracker.exchanges())) {
        return;
      }
      boost::container::static_vector<Time, most_unscanned> times;
      walk.list_unseen(most_unscanned - unscanned_steps_, times);
      if (is_usual && single_step && times.size() >= blocks_type::fewest_steps &&
          fused_.serves(bare(system), run_.history.engine)) {
        declined = takes_blocks(bare(system), walk, times, *single_step) ? 0 : declined + 1;
        continue;
      }
      const clock::time_point began = clock::now();
      const unsigned findings =
          is_usual ? take_steady_steps(system, f, x, walk, 1) : finding::unsteady;
      if (findings == 0) {
        single_step =
            (std::min)(clock::now() - began, single_step.value_or((clock::duration::max)()));
      }
      finish_step(system, f, x, walk, rounding, findings);
    }
  }

  template <class System, class Walk, class Times>
  bool takes_blocks(const System& system, Walk& walk, const Times& times,
                    std::chrono::duration<double> single_step) {
    const auto result =
        blocks_.advance(this->m_algebra, system, run_.history.engine, times, single_step);
    if (result == blocks_type::outcome::spoiled) {
      run_.history.drop();
    }
    if (result != blocks_type::outcome::taken) {
      return false;
    }
    arrive(times.back(), static_cast<Time>(walk.dt), false);
    if ((unscanned_steps_ += static_cast<unsigned>(times.size())) == most_unscanned) {
      settle();
    }
    for (std::size_t n = 0; n < times.size(); ++n) {
      walk.advance([] {});
    }
    return true;
  }

  template <class System, class Endpoints, class Walk>
  ODEINT_FUZZY_INLINE void finish_step(System& system, Endpoints& f, State& x, Walk& walk,
                                       const Time& rounding, unsigned findings) {
    if (ODEINT_FUZZY_RARELY(findings != 0)) {
      careful_step(system, f, x, static_cast<Time>(walk.t), static_cast<Time>(walk.dt), rounding,
                   findings);
      walk.advance([&] { show(x); });
    }
  }

  // Any other step, or the rest of one that has findings.
  template <class System, class Endpoints>
  ODEINT_FUZZY_OUTLINE void careful_step([[maybe_unused]] System& system, Endpoints f, State& x,
                                         Time t, Time dt, Time rounding, unsigned findings) {
    history_type& history = run_.history;
    settle_unscanned();
    if constexpr (fuses<System>) {
      if ((findings & finding::slices_failed) != 0 || !fused_.prepare(bare(system), x, t)) {
        this->race_.withdraw_slices();
      }
    }
    const bool is_void = (findings & (finding::edited | finding::slices_failed)) != 0;
    if (is_void) {
      history.drop();
    }
    if (is_void || (findings & finding::unsteady) != 0) {
      resume(x, t, dt, rounding);
      if (!history.is_running()) {
        return starter_step(starter_, f, t, dt);
      }
      step_options options = history.options;
      options.forget_newest = history.is_short(dt);
      findings =
          history.engine.template step<false>(this->m_algebra, f, computed(), t, dt, options);
      if (conclude(t, dt, findings, options.forget_newest)) {
        return history.advance(dt);
      }
    } else if (conclude(t, dt, findings, false)) {
      return;
    }
    // A one-step method has the last word on whether there is a breakdown, as it has no parasitic
    // solutions to make a decayed gap oscillate.
    restart(computed(), t, dt, true);
    own_starter starter(this->m_algebra);
    starter_step(starter, f, t, dt);
  }

  // Makes the history stand for x at t, with the weights for a step of dt.
  void resume(State& x, const Time& t, const Time& dt, const Time& rounding) {
    history_type& history = run_.history;
    require_step(t, dt);
    history.interrupt();
    storage_.take_back(history);
    const bool continues = run_.clock.resume(t, dt, rounding);
    if (!continues || !history.engine.has_state() || !run_.shown.stands_for(x, computed())) {
      show(x);
      restart(x, t, dt, continues);
      run_.shown = {};
    } else if (history.is_empty() || run_.clock.reverses(dt) || !can_take(dt)) {
      restart(computed(), t, dt, true);
    }
    // After a restart the weights are even.
    while (history.is_running() && !history.prepare(dt)) {
      restart(computed(), t, dt, true);
    }
  }

  // Accepts the step that the engine has formed. False if it may hold an event.
  bool conclude(const Time& t, const Time& dt, unsigned findings, bool is_short) {
    auto& engine = run_.history.engine;
    try {
      if ((findings & finding::non_finite) != 0) {
        require_finite(engine.next_state(is_short), Time(t + dt));
      }
      if ((findings & finding::fast_transient) != 0 ||
          ((findings != 0 || run_.tracker.has_rule()) &&
           run_.tracker.suspects_event(computed(), engine.next_state(is_short), t + dt, dt))) {
        return false;
      }
    } catch (...) {
      run_.history.drop();
      throw;
    }
    engine.accept(is_short);
    arrive(t, dt, false);
    run_.shown.hides_noise = false;
    if ((findings & finding::negative_gap) != 0) {
      settle();
    }
    return true;
  }

  ODEINT_FUZZY_INLINE void arrive(const Time& t, const Time& dt, bool is_shown) {
    run_.clock.set(t + dt, dt);
    run_.shown.is_behind = !is_shown;
  }

  void settle() {
    unscanned_steps_ = 0;
    base::settle(computed());
  }

  void settle_unscanned() {
    if (unscanned_steps_ > 0) {
      settle();
    }
  }

  // A driver's last step before an output may differ from the others by the rounding of t.
  bool can_take(const Time& dt) const {
    const Time change = absolute<Time>(dt - run_.clock.last_dt());
    return plan::is_adams || plan::values == 1 ||
           change <=
               (std::min<Time>)(run_.clock.rule().margin(run_.clock.now()), absolute(dt) / 1e9);
  }

  void finish_start_up(const Time& dt) {
    history_type& history = run_.history;
    if (!history.start_up.is_complete()) {
      return;
    }
    history.load(this->m_algebra, run_.tracker, dt);
    if constexpr (std::is_same_v<InitializingStepper, own_starter>) {
      starter_.release();
    }
  }

  fused_stepper<State> fused_;
  blocks_type blocks_;
  unsigned unscanned_steps_ = 0;
};

} // namespace odeint_fuzzy::detail
