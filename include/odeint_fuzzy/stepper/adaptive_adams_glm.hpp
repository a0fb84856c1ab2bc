#pragma once

#include <algorithm>
#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <boost/numeric/odeint/stepper/generation/make_controlled.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <boost/numeric/odeint/util/resizer.hpp>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>

#include <odeint_fuzzy/stepper/detail/adaptive/adams_history.hpp>
#include <odeint_fuzzy/stepper/detail/run/drivers.hpp>
#include <odeint_fuzzy/stepper/detail/run/memory.hpp>
#include <odeint_fuzzy/stepper/detail/run/other_ranges.hpp>
#include <odeint_fuzzy/stepper/detail/run/stepper_base.hpp>

namespace odeint_fuzzy {

template <class Stepper>
class dense_adams_glm;

/// Adams predictor-corrector with variable step and order, from 1 to 12, at two calls of the system
/// a step. It is a controlled stepper as it stands, with tolerances of 1e-6; odeint's
/// make_controlled and make_dense_output set others.
///
/// A step that holds a switch or a breakdown ends there, short of t + dt. Under on_breakdown::raise
/// the next step throws. If a step throws, x and t are as they were.
template <class State, class Value = detail::default_value_t<State>, class Deriv = State,
          class Time = Value, class Algebra = detail::default_algebra_t<State>,
          class Operations = detail::default_operations_t<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class adaptive_adams_glm
    : public detail::stepper_base<
          adaptive_adams_glm<State, Value, Deriv, Time, Algebra, Operations, Resizer>, State, Value,
          Deriv, Time, Algebra, Operations, Resizer> {
  using base = detail::stepper_base<adaptive_adams_glm, State, Value, Deriv, Time, Algebra,
                                    Operations, Resizer>;
  using real = detail::real_t<State>;
  using result = boost::numeric::odeint::controlled_step_result;
  using base::clock_, base::tracker_;
  friend base;
  friend dense_adams_glm<adaptive_adams_glm>;

public:
  using stepper_category = boost::numeric::odeint::controlled_stepper_tag;

  adaptive_adams_glm() : adaptive_adams_glm(differentiability::i) {}
  explicit adaptive_adams_glm(case_list cases, on_breakdown policy = on_breakdown::raise,
                              const Algebra& algebra = Algebra())
      : base(std::move(cases), policy, algebra) {}

  /// `settings` with other tolerances: each step keeps the error of every end below
  /// abs_error + rel_error |end|. A max_dt of 0 is no limit.
  adaptive_adams_glm(const Value& abs_error, const Value& rel_error, const Time& max_dt,
                     adaptive_adams_glm settings = {})
      : adaptive_adams_glm(std::move(settings)) {
    if (!(abs_error >= 0 && rel_error >= 0 && abs_error + rel_error > 0) ||
        !detail::is_finite<Value>(abs_error + rel_error) || detail::is_nan(max_dt)) {
      detail::fail(
          "the tolerances must be finite, not negative and not both zero, and max_dt a "
          "number; they are ",
          abs_error, ", ", rel_error, " and ", max_dt);
    }
    absolute_ = static_cast<real>(abs_error);
    relative_ = (std::max<real>)(static_cast<real>(rel_error), 4 * detail::epsilon<real>());
    max_dt_ = detail::absolute(max_dt);
  }
  adaptive_adams_glm(const Value& abs_error, const Value& rel_error,
                     adaptive_adams_glm settings = {})
      : adaptive_adams_glm(abs_error, rel_error, Time(0), std::move(settings)) {}

  /// The order of the next step's predictor.
  typename base::order_type order() const {
    return static_cast<typename base::order_type>(control_.order());
  }

  /// On success advances x and t. Either way, dt becomes the step to try next.
  template <class System, class StateInOut>
  result try_step(System system, StateInOut&& x, Time& t, Time& dt) {
    auto f = this->endpoints_of(system);
    bool taken = false;
    detail::as_state<State>(x, [&](State& state) {
      if (is_running_ && detail::differ(state, history_.state())) {
        drop_history();
      }
      taken = attempt(f, state, t, dt);
      if (taken) {
        state = history_.state();
      }
    });
    return taken ? result::success : result::fail;
  }

  template <class System, class StateIn, class StateOut>
  result try_step(System system, const StateIn& in, Time& t, StateOut&& out, Time& dt) {
    detail::copy_state<State>(in, out);
    return try_step(std::move(system), out, t, dt);
  }

private:
  void drop_history() {
    is_running_ = false;
    breakdown_.reset();
  }

  // x is read only at a restart. The new state is the history's.
  template <class System>
  bool attempt(System& f, const State& x, Time& t, Time& dt) {
    detail::require_step(t, dt);
    const bool continues = clock_.continues_at(t, dt, detail::epsilon<Time>());
    if (!is_running_ || !continues || clock_.reverses(dt)) {
      begin(x, t, dt, continues);
    }
    if (breakdown_) {
      throw breakdown_error(*breakdown_);
    }
    // Drivers may ask for more than was proposed, which would only fail at the cost of a call.
    if (detail::absolute(dt) > longest_ + longest_ / 1024) {
      dt = longest_along(dt);
      return false;
    }
    Time h = (t + dt) - t;
    if (h == 0) {
      refuse_step(t, dt);
    }
    history_.predict(this->m_algebra, f, t, h, control_.order());
    const detail::error_estimates errors =
        history_.correct(this->m_algebra, absolute_, relative_,
                         tracker_.watches_gaps(h) ? std::optional(finest_gap()) : std::nullopt);
    if (!(errors.at_order <= 1)) {
      dt = propose(t, h * static_cast<Time>(control_.after_failure(errors)), errors);
      return false;
    }
    const Time next = propose_after_success(t, h, errors);
    history_.accept();
    end_at_first_event(t, h);
    clock_.set(t + h, dt);
    t += h;
    dt = next;
    return h != 0;
  }

  ODEINT_FUZZY_OUTLINE void begin(const State& x, const Time& t, const Time& dt, bool continues) {
    drop_history();
    detail::require_memory_for(history_.buffer_count + 1, x);
    this->begin_history(x, t, dt, continues);
    history_.begin(x);
    control_ = {};
    began_ = t;
    first_dt_ = detail::absolute(dt);
    // A step of order 1 sees the derivative at its ends alone, so a user's first guess could step
    // over a whole period unnoticed.
    set_longest(continues ? dt : (std::max<Time>)(detail::absolute(dt) / 64, 64 * shortest(t)));
    is_running_ = true;
  }

  // Gaps that can close are followed far below the tolerance. Otherwise the error of one that has
  // faded would pass for a breakdown, and the breakdown of a narrow number for an error.
  detail::gap_tolerance<real> finest_gap(int times = 1) const {
    const auto factor = static_cast<real>(times);
    return {factor * absolute_ / 10000, factor * (relative_ / 10000 + 8 * detail::epsilon<real>())};
  }

  Time propose_after_success(const Time& t, const Time& h, const detail::error_estimates& errors) {
    Time next = h * static_cast<Time>(control_.after_success(errors));
    // The error does not tell of a rule's next turn, nor of a pulse after a quiet stretch.
    if (tracker_.has_rule() || control_.is_blind()) {
      const Time cautious = (std::max<Time>)(first_dt_, detail::absolute<Time>(t + h - began_) / 5);
      next = std::clamp<Time>(next, -cautious, cautious);
    }
    // A step that the driver cut short says nothing against the longer one.
    if (control_.is_held_back() && detail::absolute(next) < longest_) {
      return longest_along(h);
    }
    return propose(t, next, errors);
  }

  Time propose(const Time& t, const Time& dt, const detail::error_estimates& errors) {
    if (detail::absolute(dt) < (std::min)(shortest(t), longest_)) {
      if (!detail::is_finite(errors.at_order)) {
        detail::require_finite(history_.trial(), t);
      }
      refuse_step(t, dt);
    }
    if (!detail::is_finite(errors.at_order)) {
      detail::require_finite(history_.newest_derivative(), t);
    }
    set_longest(dt);
    return longest_along(dt);
  }

  Time longest_along(const Time& dt) const { return dt < 0 ? Time(-longest_) : longest_; }

  void set_longest(const Time& dt) {
    longest_ = max_dt_ > 0 ? (std::min)(detail::absolute(dt), max_dt_) : detail::absolute(dt);
  }

  static Time shortest(const Time& t) {
    return 4 * detail::epsilon<Time>() * detail::absolute(t) + (std::numeric_limits<Time>::min)();
  }

  [[noreturn]] ODEINT_FUZZY_COLD void refuse_step(const Time& t, const Time& dt) {
    drop_history();
    throw step_underflow_error(
        detail::message("the step has shrunk to ", dt, " at t = ", t,
                        ", too short to advance the time. The solution blows up or jumps there, or "
                        "the tolerances ",
                        absolute_, " and ", relative_, " are too tight"),
        static_cast<double>(t));
  }

  // Shortens the accepted step h to its first event, if it holds one.
  void end_at_first_event(const Time& t, Time& h) {
    try {
      if (!tracker_.finds_event(history_.previous(), history_.state(), t + h, h, finest_gap(16))) {
        tracker_.settle();
        return;
      }
      const auto flow = [&](const Time& s, State& y) {
        history_.interpolate(this->m_algebra, s, y);
      };
      h = (t + tracker_.locate(history_.previous(), history_.state(), t, h, flow)) - t;
      breakdown_ = tracker_.error_at(history_.state(), t + h);
      if (!breakdown_) {
        tracker_.switch_at(history_.state(), t + h);
        tracker_.announce();
        drop_history();
      } else if (detail::absolute(h) <= detail::epsilon<Time>() * 16 * longest_) {
        throw breakdown_error(*breakdown_);
      }
    } catch (...) {
      history_.take_back();
      tracker_.undo();
      drop_history();
      throw;
    }
  }

  real absolute_ = static_cast<real>(1e-6), relative_ = absolute_;
  Time max_dt_ = 0, longest_ = 0;
  // Where the history began, and the step that was asked for there.
  Time began_ = 0, first_dt_ = 0;
  bool is_running_ = false;
  detail::adams_history<State, Value, Time, Operations> history_;
  detail::step_control control_;

  // Found at the end of the last step, and thrown by the next: a driver may never ask for one.
  std::optional<breakdown_error> breakdown_;
};

namespace detail {

template <class... Parameters>
inline constexpr bool picks_its_steps<adaptive_adams_glm<Parameters...>> = true;

} // namespace detail
} // namespace odeint_fuzzy

template <class... Parameters>
struct boost::numeric::odeint::get_controller<odeint_fuzzy::adaptive_adams_glm<Parameters...>> {
  using type = odeint_fuzzy::adaptive_adams_glm<Parameters...>;
};
