#pragma once

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include <odeint_fuzzy/stepper/detail/adaptive/method.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/running_out.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/step_proposer.hpp>
#include <odeint_fuzzy/stepper/detail/run/memory.hpp>
#include <odeint_fuzzy/stepper/detail/run/stepper_base.hpp>

namespace odeint_fuzzy::detail {

template <class Method, class Time>
struct adaptive_history {
  Method method;
  bool is_running = false;
  // The last try has set an end of it to zero.
  bool has_emptied = false;
  step_proposer<Time> steps;
  // The least width that a fuzzy component has started from, in tolerances; at most 1.
  double narrowest = 1;
  // Found at the end of the last step, and thrown by the next: a driver may never ask for one.
  std::optional<breakdown_error> breakdown;

  void drop() {
    is_running = false;
    breakdown.reset();
  }
};

// Attempts one step of a Method: restarts, tolerances, limits on the step, and switches.
template <class Method, class State, class Value, class Time, class Algebra, class Operations>
class attempting_stepper
    : public stepper_base<adaptive_history<Method, Time>, State, Value, Time, Algebra, Operations> {
  using history_type = adaptive_history<Method, Time>;
  using base = stepper_base<history_type, State, Value, Time, Algebra, Operations>;
  using real = real_t<State>;
  friend struct inner_access;

public:
  /// The order of the next step's predictor.
  typename base::order_type order() const {
    return static_cast<typename base::order_type>(method().order());
  }

  /// An absolute tolerance for each component, in place of the one for all. They outlast
  /// make_controlled and make_dense_output. A run goes on with them.
  template <class Values = std::initializer_list<Value>>
  void set_abs_errors(const Values& values) {
    std::vector<real> all;
    for (const auto& each : values) {
      if (!(each >= 0 && is_finite(static_cast<real>(each)))) {
        fail("an absolute tolerance must be finite and not negative, but that of component ",
             all.size(), " is ", each);
      }
      all.push_back(static_cast<real>(each));
    }
    if (all.size() != absolutes_.size()) {
      run_.history.drop();
    }
    absolutes_ = std::move(all);
    take_least_absolute();
    run_.disinherit();
  }

protected:
  using base::base, base::run_;

  Method& method() { return run_.history.method; }
  const Method& method() const { return run_.history.method; }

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
    take_least_absolute();
    has_tolerances_ = true;
    run_.history.steps.max_dt = absolute(max_dt);
    run_.disinherit();
  }

  // x is read only at a restart. The new state is the method's.
  template <class System>
  bool attempt(System& f, const State& x, Time& t, Time& dt) {
    history_type& history = run_.history;
    require_step(t, dt);
    const bool continues = run_.clock.resume(t, dt, epsilon<Time>());
    if (!history.is_running || !continues || run_.clock.reverses(dt)) {
      restart(x, t, dt, continues);
    }
    if (history.breakdown) {
      throw breakdown_error(*history.breakdown);
    }
    // Drivers may ask for more than was proposed, which would only fail at the cost of a call.
    if (history.steps.is_too_long(dt)) {
      dt = history.steps.along(dt);
      return false;
    }
    Time h = (t + dt) - t;
    if (h == 0) {
      h = (t + (dt < 0 ? -1 : 1) * history.steps.resolution(t)) - t;
    }
    if (history.steps.crawls(t, h, static_cast<Time>(epsilon<real>()))) {
      underflow(t, h);
    }
    method().prepare(f, t);
    const std::optional<step_verdict> verdict = try_within_domain(f, t, h);
    if (!verdict || !verdict->is_accepted) {
      dt = history.steps.along(h);
      // The caller's x is out of date, so it must get a step.
      if (ODEINT_FUZZY_RARELY(std::exchange(history.has_emptied, false))) {
        while (!attempt(f, method().state(), t,
                        dt = (std::min)(absolute(dt), absolute(h)) * (h < 0 ? -1 : 1))) {
        }
        return true;
      }
      return false;
    }
    history.steps.accept(t, h, *verdict, method().slope_size(), run_.tracker.has_rule());
    method().accept();
    end_at_first_event(t, h);
    this->settle(method().state());
    run_.clock.set(t + h, dt);
    t += h;
    dt = history.steps.along(dt);
    return h != 0;
  }

private:
  // Gaps and events go by the least.
  void take_least_absolute() {
    if (!absolutes_.empty()) {
      absolute_ = *std::min_element(absolutes_.begin(), absolutes_.end());
    }
  }

  ODEINT_FUZZY_OUTLINE void restart(const State& x, const Time& t, const Time& dt, bool continues) {
    run_.history.drop();
    require_memory_for(Method::buffer_count + 1, x);
    if (!absolutes_.empty() && absolutes_.size() != total_components(x)) {
      fail("set_abs_errors was given ", absolutes_.size(), " tolerances for ", total_components(x),
           " components");
    }
    run_.tracker.set_tolerance({absolute_, relative_});
    this->begin_history(x, t, dt, continues);
    run_.history.narrowest = static_cast<double>(run_.tracker.narrowest(x, {absolute_, relative_}));
    run_.tracker.set_tolerance(finest_gap(16));
    method().begin(x);
    this->settle(method().state());
    run_.history.steps.restart(t, dt, continues);
    run_.history.is_running = true;
  }

  // A trial value outside the system's domain only rejects the step, and gives no verdict.
  template <class System>
  std::optional<step_verdict> try_within_domain(System& f, const Time& t, const Time& h) {
    try {
      run_.history.steps.review_features(t, probe_of(f));
      const step_verdict verdict = method().try_step(this->m_algebra, f, t, h, tolerance_for(t, h));
      if (!verdict.is_accepted) {
        reject(f, t, h, verdict);
      }
      return verdict;
    } catch (const std::domain_error&) {
      if (!retreats(f, t, h)) {
        throw;
      }
    } catch (const remote_domain_error&) {
      if (!retreats(f, t, h)) {
        throw;
      }
    }
    return std::nullopt;
  }

  // The distance between the derivatives at two times, with the state held.
  template <class System>
  auto probe_of(System& f) {
    return [this, &f](const Time& a, const Time& b) {
      State& first = method().scratch(0);
      f(method().state(), first, a);
      f(method().state(), method().scratch(1), b);
      fuzzy_operations::scale_sum2<int, int>(1, -1)(first, first, method().scratch(1));
      return distribution<State>::reduce(first, static_cast<double>(largest_end(first)),
                                         larger<double>);
    };
  }

  // After a trial outside the domain. False if there is no way on.
  template <class System>
  ODEINT_FUZZY_COLD bool retreats(System& f, const Time& t, const Time& h) {
    method().reject_out_of_domain();
    step_proposer<Time>& steps = run_.history.steps;
    if (steps.reject_out_of_domain(t, h)) {
      return true;
    }
    State x = method().state();
    State slope = x;
    f(std::as_const(x), slope, t);
    if (!empty_what_runs_out(x, slope, static_cast<real>(steps.instant(t, h)))) {
      run_.history.drop();
      return false;
    }
    restart(x, t, steps.instant(t, h), true);
    run_.history.has_emptied = true;
    return true;
  }

  template <class System>
  ODEINT_FUZZY_OUTLINE void reject(System& f, const Time& t, const Time& h,
                                   const step_verdict& verdict) {
    if (!is_finite(verdict.error)) {
      if (retreats(f, t, h)) {
        return;
      }
      method().require_finite_trial(t);
    } else if (run_.history.steps.reject(t, h, verdict, probe_of(f))) {
      return;
    }
    underflow(t, h);
  }

  [[noreturn]] ODEINT_FUZZY_COLD void underflow(const Time& t, const Time& h) {
    run_.history.drop();
    throw step_underflow_error(
        message(
            "the step has shrunk to ", h, " at t = ", t,
            ", as short as the time or the state can resolve. The solution blows up there, or the "
            "tolerances ",
            absolute_, " and ", relative_, " are too tight", method().hint()),
        static_cast<double>(t));
  }

  // Gaps that can close are followed far below the tolerance, and the widths at the start.
  // Otherwise the error of one that has decayed would pass for a breakdown, and the breakdown of a
  // narrow number for an error.
  gap_tolerance<real> finest_gap(int times = 1) const {
    const auto factor = static_cast<real>(times);
    const auto share = static_cast<real>(run_.history.narrowest / 10000);
    return {factor * share * absolute_, factor * (share * relative_ + 8 * epsilon<real>())};
  }

  error_tolerance<real> tolerance_for(const Time& t, const Time& h) const {
    const step_proposer<Time>& steps = run_.history.steps;
    error_tolerance<real> tolerance{
        absolute_, relative_,
        absolutes_.empty() ? nullptr : absolutes_.data() + run_.tracker.first(), std::nullopt,
        steps.may_pass_at_resolution(t, h, method().slope_size())};
    if (!run_.tracker.keeps_cuts_nested() || !steps.is_well_resolved(t, h)) {
      return tolerance;
    }
    if (run_.tracker.has_rule() || (Method::damps_growth && run_.tracker.may_grow(h))) {
      // A width may grow from whatever it has decayed to.
      const real share = std::clamp<real>(100 * (absolute_ + relative_), real(1e-4), real(0.005));
      tolerance.gaps = {share, {0, 8 * epsilon<real>()}, finest_gap().absolute};
    } else if (run_.tracker.may_break_down(h)) {
      tolerance.gaps = {real(0.005), finest_gap(), finest_gap().absolute};
    }
    return tolerance;
  }

  // Shortens the accepted step h to its first event, if it holds one.
  void end_at_first_event(const Time& t, Time& h) {
    history_type& history = run_.history;
    auto& tracker = run_.tracker;
    try {
      if (!tracker.suspects_event(method().previous(), method().state(), t + h, h)) {
        return tracker.settle();
      }
      method().keep_interpolant();
      step_span step{method().previous(), method().state(), t, h,
                     [&](const Time& s, State& y) { method().interpolate(this->m_algebra, s, y); }};
      step.slope = method().previous_slope();
      if (!tracker.end_at_event(
              step, {static_cast<margin_type>(absolute_), static_cast<margin_type>(relative_)})) {
        return tracker.settle();
      }
      h = (t + step.dt) - t;
      history.breakdown = tracker.error_at(method().state(), t + h);
      if (!history.breakdown) {
        tracker.switch_at(method().state(), t + h);
        tracker.announce();
        history.drop();
      } else if (absolute(h) <= epsilon<Time>() * 16 * history.steps.along(1)) {
        throw breakdown_error(*history.breakdown);
      }
    } catch (...) {
      method().take_back();
      tracker.undo();
      history.drop();
      throw;
    }
  }

  real absolute_ = static_cast<real>(1e-6), relative_ = absolute_;
  std::vector<real> absolutes_;
  bool has_tolerances_ = false;
};

} // namespace odeint_fuzzy::detail
