#pragma once

#include <algorithm>
#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include <odeint_fuzzy/stepper/detail/adaptive/method.hpp>
#include <odeint_fuzzy/stepper/detail/run/memory.hpp>
#include <odeint_fuzzy/stepper/detail/run/other_ranges.hpp>
#include <odeint_fuzzy/stepper/detail/run/stepper_base.hpp>

namespace odeint_fuzzy::detail {

template <class Stepper>
class dense_stepper;

template <class Method, class Time>
struct adaptive_history {
  Method method;
  bool is_running = false;
  // The step last proposed; where the history began, and the step that was asked for there.
  Time longest = 0, began = 0, first_dt = 0;
  // Found at the end of the last step, and thrown by the next: a driver may never ask for one.
  std::optional<breakdown_error> breakdown;

  void drop() {
    is_running = false;
    breakdown.reset();
  }
};

// The shell of a controlled stepper around a Method: restarts, limits on the step, and events.
template <class Method, class State, class Value, class Time, class Algebra, class Operations>
class adaptive_stepper
    : public stepper_base<adaptive_history<Method, Time>, State, Value, Time, Algebra, Operations> {
  using base =
      stepper_base<adaptive_history<Method, Time>, State, Value, Time, Algebra, Operations>;
  using real = real_t<State>;
  using result = boost::numeric::odeint::controlled_step_result;
  using base::run_;
  template <class>
  friend class dense_stepper;

public:
  using stepper_category = boost::numeric::odeint::controlled_stepper_tag;

  /// The order of the next step's predictor.
  typename base::order_type order() const {
    return static_cast<typename base::order_type>(method().order());
  }

  /// On success advances x and t. Either way, dt becomes the step to try next.
  template <class System, class StateInOut>
  result try_step(System system, StateInOut&& x, Time& t, Time& dt) {
    auto f = this->endpoints_of(system);
    run_.template inherit<System>(heirs::parent_and_siblings, std::addressof(x), t, dt,
                                  epsilon<Time>());
    bool taken = false;
    as_state<State>(x, [&](State& state) {
      if (run_.history.is_running && differ(state, method().state())) {
        run_.history.drop();
      }
      taken = attempt(f, state, t, dt);
      if (taken) {
        state = method().state();
      }
    });
    return taken ? result::success : result::fail;
  }

  template <class System, class StateIn, class StateOut>
  result try_step(System system, const StateIn& in, Time& t, StateOut&& out, Time& dt) {
    copy_state<State>(in, out);
    return try_step(std::move(system), out, t, dt);
  }

protected:
  using base::base;

  void set_tolerances(const Value& abs_error, const Value& rel_error, const Time& max_dt) {
    if (!(abs_error >= 0 && rel_error >= 0 && abs_error + rel_error > 0) ||
        !is_finite<Value>(abs_error + rel_error) || is_nan(max_dt)) {
      fail(
          "the tolerances must be finite, not negative and not both zero, and max_dt a "
          "number; they are ",
          abs_error, ", ", rel_error, " and ", max_dt);
    }
    absolute_ = static_cast<real>(abs_error);
    relative_ = (std::max<real>)(static_cast<real>(rel_error), 4 * epsilon<real>());
    max_dt_ = absolute(max_dt);
    run_.disinherit();
  }

private:
  Method& method() { return run_.history.method; }
  const Method& method() const { return run_.history.method; }

  // x is read only at a restart. The new state is the history's.
  template <class System>
  bool attempt(System& f, const State& x, Time& t, Time& dt) {
    require_step(t, dt);
    const bool continues = run_.clock.continues_at(t, dt, epsilon<Time>());
    if (!run_.history.is_running || !continues || run_.clock.reverses(dt)) {
      begin(x, t, dt, continues);
    }
    if (run_.history.breakdown) {
      throw breakdown_error(*run_.history.breakdown);
    }
    // Drivers may ask for more than was proposed, which would only fail at the cost of a call.
    if (absolute(dt) > run_.history.longest + run_.history.longest / 1024) {
      dt = longest_along(dt);
      return false;
    }
    Time h = (t + dt) - t;
    if (h == 0) {
      refuse_step(t, dt);
    }
    const step_verdict verdict = method().try_step(
        this->m_algebra, f, t, h,
        {absolute_, relative_,
         run_.tracker.watches_gaps(h) ? std::optional(finest_gap()) : std::nullopt});
    if (!verdict.is_accepted) {
      dt = propose(t, h * static_cast<Time>(verdict.factor), verdict);
      return false;
    }
    const Time next = propose_after_success(t, h, verdict);
    method().accept();
    end_at_first_event(t, h);
    run_.clock.set(t + h, dt);
    t += h;
    dt = next;
    return h != 0;
  }

  ODEINT_FUZZY_OUTLINE void begin(const State& x, const Time& t, const Time& dt, bool continues) {
    run_.history.drop();
    require_memory_for(Method::buffer_count + 1, x);
    this->begin_history(x, t, dt, continues);
    method().begin(x);
    run_.history.began = t;
    run_.history.first_dt = absolute(dt);
    // A step of order 1 sees the derivative at its ends alone, so a user's first guess could step
    // over a whole period unnoticed.
    set_longest(continues ? dt : (std::max<Time>)(absolute(dt) / 64, 64 * shortest(t)));
    run_.history.is_running = true;
  }

  // Gaps that can close are followed far below the tolerance. Otherwise the error of one that has
  // faded would pass for a breakdown, and the breakdown of a narrow number for an error.
  gap_tolerance<real> finest_gap(int times = 1) const {
    const auto factor = static_cast<real>(times);
    return {factor * absolute_ / 10000, factor * (relative_ / 10000 + 8 * epsilon<real>())};
  }

  Time propose_after_success(const Time& t, const Time& h, const step_verdict& verdict) {
    Time next = h * static_cast<Time>(verdict.factor);
    // The error does not tell of a rule's next turn, nor of a pulse after a quiet stretch.
    if (run_.tracker.has_rule() || verdict.error_is_negligible) {
      const Time cautious =
          (std::max<Time>)(run_.history.first_dt, absolute<Time>(t + h - run_.history.began) / 5);
      next = std::clamp<Time>(next, -cautious, cautious);
    }
    // A step that the driver cut short says nothing against the longer one.
    if (verdict.is_held_back && absolute(next) < run_.history.longest) {
      return longest_along(h);
    }
    return propose(t, next, verdict);
  }

  Time propose(const Time& t, const Time& dt, const step_verdict& verdict) {
    if (absolute(dt) < (std::min)(shortest(t), run_.history.longest)) {
      if (!is_finite(verdict.error)) {
        require_finite(method().trial(), t);
      }
      refuse_step(t, dt);
    }
    if (!is_finite(verdict.error)) {
      require_finite(method().newest_derivative(), t);
    }
    set_longest(dt);
    return longest_along(dt);
  }

  Time longest_along(const Time& dt) const {
    return dt < 0 ? Time(-run_.history.longest) : run_.history.longest;
  }

  void set_longest(const Time& dt) {
    run_.history.longest = max_dt_ > 0 ? (std::min)(absolute(dt), max_dt_) : absolute(dt);
  }

  static Time shortest(const Time& t) {
    return 4 * epsilon<Time>() * absolute(t) + (std::numeric_limits<Time>::min)();
  }

  [[noreturn]] ODEINT_FUZZY_COLD void refuse_step(const Time& t, const Time& dt) {
    run_.history.drop();
    throw step_underflow_error(
        message("the step has shrunk to ", dt, " at t = ", t,
                ", too short to advance the time. The solution blows up or jumps there, or "
                "the tolerances ",
                absolute_, " and ", relative_, " are too tight"),
        static_cast<double>(t));
  }

  // Shortens the accepted step h to its first event, if it holds one.
  void end_at_first_event(const Time& t, Time& h) {
    try {
      if (!run_.tracker.finds_event(method().previous(), method().state(), t + h, h,
                                    finest_gap(16))) {
        run_.tracker.settle();
        return;
      }
      const auto flow = [&](const Time& s, State& y) {
        method().interpolate(this->m_algebra, s, y);
      };
      h = (t + run_.tracker.locate(method().previous(), method().state(), t, h, flow)) - t;
      run_.history.breakdown = run_.tracker.error_at(method().state(), t + h);
      if (!run_.history.breakdown) {
        run_.tracker.switch_at(method().state(), t + h);
        run_.tracker.announce();
        run_.history.drop();
      } else if (absolute(h) <= epsilon<Time>() * 16 * run_.history.longest) {
        throw breakdown_error(*run_.history.breakdown);
      }
    } catch (...) {
      method().take_back();
      run_.tracker.undo();
      run_.history.drop();
      throw;
    }
  }

  real absolute_ = static_cast<real>(1e-6), relative_ = absolute_;
  Time max_dt_ = 0;
};

} // namespace odeint_fuzzy::detail
