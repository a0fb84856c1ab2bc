#pragma once

#include <algorithm>
#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <memory>
#include <optional>
#include <utility>

#include <odeint_fuzzy/stepper/detail/adaptive/attempting_stepper.hpp>
#include <odeint_fuzzy/stepper/detail/run/other_ranges.hpp>

namespace odeint_fuzzy::detail {

// odeint's controlled interface, whose tries end at the system's timed events.
template <class Method, class State, class Value, class Time, class Algebra, class Operations>
class adaptive_stepper
    : public attempting_stepper<Method, State, Value, Time, Algebra, Operations> {
  using base = attempting_stepper<Method, State, Value, Time, Algebra, Operations>;
  using result = boost::numeric::odeint::controlled_step_result;
  using base::run_, base::attempt;
  template <class>
  friend class dense_stepper;
  friend struct inner_access;

public:
  using stepper_category = boost::numeric::odeint::controlled_stepper_tag;

  adaptive_stepper() : adaptive_stepper(differentiability::i) {}
  explicit adaptive_stepper(case_list cases, on_breakdown policy = on_breakdown::raise,
                            const Algebra& algebra = Algebra())
      : base(std::move(cases), policy, algebra) {}

  /// `settings` with other tolerances: each step keeps the error of every end below
  /// abs_error + rel_error |end|. A max_dt of 0 is no limit.
  adaptive_stepper(const Value& abs_error, const Value& rel_error, const Time& max_dt,
                   adaptive_stepper settings = {})
      : adaptive_stepper(std::move(settings)) {
    this->set_tolerances(abs_error, rel_error, max_dt);
  }
  adaptive_stepper(const Value& abs_error, const Value& rel_error, adaptive_stepper settings = {})
      : adaptive_stepper(abs_error, rel_error, Time(0), std::move(settings)) {}

  /// On success advances x and t. Either way, dt becomes the step to try next.
  template <class System, class StateInOut>
  result try_step(System system, StateInOut&& x, Time& t, Time& dt) {
    run_.template inherit<System>(heirs::parent_and_siblings, std::addressof(x), t, dt);
    Method& method = this->method();
    bool taken = false;
    as_state<State>(x, [&](State& own_x) {
      const bool is_own = method.has_state() && run_.shown.stands_for(own_x, method.state());
      if (!is_own) {
        run_.history.drop();
      }
      taken = advance(system, is_own && run_.shown.hides_noise ? method.state() : own_x, t, dt);
      if (taken) {
        run_.shown.update(own_x, method.state());
      }
    });
    return taken ? result::success : result::fail;
  }

  template <class System, class StateIn, class StateOut>
  result try_step(System system, const StateIn& in, Time& t, StateOut&& out, Time& dt) {
    copy_state<State>(in, out);
    return try_step(std::move(system), out, t, dt);
  }

private:
  // One try at a step, which ends at the next event. One that leaves an event tries until it
  // passes, so that the edit is made with it.
  template <class System>
  bool advance(System& system, const State& x, Time& t, Time& dt) try {
    auto f = this->endpoints_of(system);
    if constexpr (!is_eventful<System>) {
      return attempt(f, x, t, dt);
    } else {
      require_step(t, dt);
      const Time start = t;
      const Time end =
          t + (dt < 0 ? -1 : 1) * (std::max)(absolute(dt), run_.history.steps.resolution(t));
      const timetable& times = timed_events_of(system).times;
      if (!run_.clock.continues_at(t)) {
        unedited_.reset();
      }
      event_cursor<Time> cursor = run_.clock.resume_events(t, dt, epsilon<Time>(), times.unit());
      std::optional<State> edited;
      const auto part = times.leave(cursor, t, end, run_.clock.next_output(end),
                                    [&](const timetable::entry& met) {
                                      if (run_.history.breakdown && run_.clock.is_near(t)) {
                                        throw breakdown_error(*run_.history.breakdown);
                                      }
                                      make_edit(system, met, edited ? *edited : edited.emplace(x),
                                                run_.tracker.keeps_cuts_nested());
                                    });
      this->window_ = part.window;
      const auto try_from = [&](const State& y) {
        dt = part.to != end || edited ? step_within(t, dt, part.to) : dt;
        return attempt(f, y, t, dt);
      };
      if (!edited) {
        if (!try_from(x)) {
          // A restart has set the clock.
          run_.clock.leave_events(cursor);
          return false;
        }
        if (unedited_ && !unedited_->is_at(start)) {
          unedited_.reset();
        }
      } else {
        State before = x;
        try {
          run_.history.drop();
          while (!try_from(run_.history.is_running ? this->method().state() : *edited)) {
          }
        } catch (...) {
          run_.history.drop();
          this->method().begin(before);
          throw;
        }
        if (!unedited_ || !unedited_->is_at(start)) {
          unedited_ = {std::move(before), start, cursor.rule};
        }
      }
      cursor.arrive(t);
      run_.clock.leave_events(cursor);
      return true;
    }
  } catch (...) {
    rethrow_for<System>();
  }

  // For dense output, which must show it at any time that is the same as the edit's.
  struct state_before_edit {
    State state;
    Time time;
    time_rule<Time> rule;

    bool is_at(const Time& t) const { return rule.coincide(time, t); }
  };
  std::optional<state_before_edit> unedited_;
};

} // namespace odeint_fuzzy::detail
