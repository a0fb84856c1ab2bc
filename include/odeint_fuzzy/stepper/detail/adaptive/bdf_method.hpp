#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/stepper/detail/adaptive/bdf_control.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/bdf_history.hpp>
#include <odeint_fuzzy/stepper/detail/implicit/newton.hpp>
#include <odeint_fuzzy/stepper/detail/run/buffer_set.hpp>

namespace odeint_fuzzy::detail {

// Backward differentiation with variable step and order, for adaptive_stepper.
template <class State, class Time>
class bdf_method {
  using real = real_t<State>;
  using vector = std::vector<real>;

  // `other` is the trial state, and after accept() the one before the step.
  enum place : std::size_t { current, other };

public:
  static constexpr std::size_t buffer_count = 29;
  // A long implicit step would damp a growing width that is still below the tolerance.
  static constexpr bool damps_growth = true;

  newton_solver<State, Time> newton;

  bool has_state() const { return states_.size() > 0; }
  State& state() { return states_[current]; }
  const State& state() const { return states_[current]; }
  const State& previous() const { return states_[other]; }
  std::size_t order() const { return control_.order(); }
  double slope_size() const { return slope_size_; }
  static const State* previous_slope() { return nullptr; }
  static const char* hint() { return ""; }

  // x may be state().
  void begin(const State& x) {
    newton.begin(x);
    states_ = buffer_set<State, 2>(std::vector<State>(2, x));
    start_again();
    has_left_domain_ = false;
  }

  template <class System>
  void prepare(System& f, const Time& t) {
    flat_system<State>& flat = newton.flat;
    if (slope_.empty()) {
      f(std::as_const(state()), flat.scratch(1), t);
      require_finite(flat.derivative(), t);
      flat.take_grid_of(flat.derivative());
      flat.read(flat.derivative(), slope_);
      slope_size_ = static_cast<double>(largest_end(flat.derivative()));
    }
    // The shell may have closed a gap in it.
    if (is_fuzzy_state<State> || history_.is_starting()) {
      flat.read(state(), history_.newest());
    }
  }

  template <class Algebra, class System>
  step_verdict try_step(Algebra& /*algebra*/, System& f, const Time& t, const Time& dt,
                        const error_tolerance<real>& tolerance) {
    try {
      return attempt(f, t, dt, tolerance);
    } catch (const grid_changed&) {
      newton.flat.take_grid_of(newton.flat.derivative());
      newton.forget();
      start_again();
      return {false, 1, 1};
    }
  }

  // The line through the last two values may cross an edge that the solution only tends to.
  void reject_out_of_domain() {
    if (order() == 1) {
      start_again();
    }
    control_.fall_back();
    has_left_domain_ = true;
  }

  void require_finite_trial(const Time& t) const {
    require_finite(newton.flat.argument(), t);
    require_finite(newton.flat.derivative(), t);
  }

  State& scratch(std::size_t j) { return newton.flat.scratch(j); }

  void accept() {
    states_.swap(current, other);
    history_.push(y_, dt_);
  }
  void take_back() { states_.swap(current, other); }
  void keep_interpolant() {}

  // The corrector's polynomial at distance s from the start of the step just accepted.
  template <class Algebra>
  void interpolate(Algebra& /*algebra*/, const Time& s, State& out) const {
    if (s == 0) {
      out = previous();
      return;
    }
    vector values;
    history_.extrapolate(used_order_, dt_, Time(s - dt_), values);
    newton.flat.write(values, out);
  }

private:
  void start_again() {
    history_.begin();
    control_ = {};
    slope_.clear();
  }

  template <class System>
  step_verdict attempt(System& f, const Time& t, const Time& dt,
                       const error_tolerance<real>& tolerance) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    const Time end = t + dt;
    const std::size_t order = used_order_ = control_.order();
    dt_ = dt;
    const std::size_t highest = (std::min)(max_bdf_order, history_.highest_order());
    history_.aim(dt, order < highest ? order + 1 : order, slope_);
    history_.predict(order, predicted_);
    const auto gamma =
        static_cast<real>(static_cast<Time>(history_.form_equation(order, base_)) * dt);
    set_units(predicted_, tolerance);
    y_ = predicted_;
    const bool is_solved = newton.solve(f, end, gamma, base_, y_, {0.125, 4, true});
    if (!is_solved) {
      return is_finite(largest_end(newton.flat.derivative())) ? control_.reject_unsolved()
                                                              : step_verdict{false, infinity, 0};
    }
    newton.flat.write(y_, states_[other]);
    set_units(y_, tolerance);

    const double error = error_at(order, tolerance);
    const bool passes_at_resolution =
        tolerance.is_at_resolution && absolute(gamma) * newton.jacobian.size() < real(1e-3);
    if (!is_finite(error) || (error > 1 && !passes_at_resolution)) {
      return control_.reject(error);
    }
    if (!is_fuzzy_state<State> && is_held_at_zero(f, end, dt)) {
      return {false, 2, 0.25};
    }
    if (may_leave_domain()) {
      newton.flat.evaluate(f, y_, base_, end);
      if (!is_finite(largest_end(newton.flat.derivative()))) {
        return {false, infinity, 0};
      }
    }
    const auto error_beside = [&](std::size_t other_order) {
      if (!control_.may_change_order() || other_order == 0 || other_order > highest) {
        return infinity;
      }
      history_.predict(other_order, predicted_);
      return error_at(other_order, tolerance);
    };
    step_verdict verdict =
        control_.accept({order, error_beside(order - 1), error, error_beside(order + 1)});
    verdict.is_flat = error < 1e-5 && slope_ == newton.first_slope();
    slope_ = newton.first_slope();
    slope_size_ = static_cast<double>(largest_end(slope_));
    return verdict;
  }

  void set_units(const vector& y, const error_tolerance<real>& tolerance) {
    const std::size_t block = newton.flat.block_size();
    newton.unit.resize(y.size());
    for (std::size_t first = 0; first < y.size(); first += block) {
      for (std::size_t i = first; i < first + block; ++i) {
        newton.unit[i] =
            tolerance.absolute_of((i - first) / flat_system<State>::ends) +
            (std::numeric_limits<real>::min)() +
            tolerance.relative * (std::max)(absolute(y[i]), absolute(history_.newest()[i]));
      }
    }
  }

  // From the distance between y_ and predicted_, which is of that order.
  double error_at(std::size_t order, const error_tolerance<real>& tolerance) {
    real error = 0;
    for (std::size_t i = 0; i < y_.size(); ++i) {
      error = larger<real>(error, absolute<real>(y_[i] - predicted_[i]) / newton.unit[i]);
    }
    if constexpr (is_fuzzy_state<State>) {
      if (tolerance.gaps) {
        newton.flat.write(predicted_, scratch(0));
        visit_components(
            [&](const auto& old, const auto& rough, const auto& u) {
              error = (std::max)(error, tolerance.gaps->error_of(old, rough, u));
            },
            state(), scratch(0), states_[other]);
      }
    }
    return static_cast<double>(error) * history_.error_constant(order);
  }

  // A rate such as x / (K + x) is nearly constant until x is nearly zero, and again beyond its
  // pole. So where a component changes its sign, the system must carry it on at zero too.
  template <class System>
  bool is_held_at_zero(System& f, const Time& end, const Time& dt) {
    const vector& old = history_.newest();
    unsigned calls_left = 4;
    for (std::size_t i = 0; i < y_.size() && calls_left > 0; ++i) {
      const real change = y_[i] - old[i];
      if ((old[i] < 0) != (y_[i] < 0) && old[i] != 0 && absolute(change) > 2 * newton.unit[i]) {
        --calls_left;
        base_ = y_;
        // Just short of zero, where the system may have a jump or be 0 / 0.
        base_[i] = old[i] * epsilon<real>();
        newton.flat.evaluate(f, base_, base_, end);
        if (static_cast<real>(dt) * base_[i] / change < real(1e-4)) {
          return true;
        }
      }
    }
    return false;
  }

  // The last change was not evaluated, and the next step could not take it back. Most domains end
  // at zero.
  bool may_leave_domain() const {
    return has_left_domain_ ||
           !std::equal(y_.begin(), y_.end(), newton.last_point().begin(),
                       [](const real& a, const real& b) { return (a < 0) == (b < 0); });
  }

  buffer_set<State, 2> states_;
  bdf_history<real, Time> history_;
  bdf_control control_;
  // slope_ is that at the start, and later at the last prediction.
  vector y_, predicted_, base_, slope_;
  double slope_size_ = 0;
  bool has_left_domain_ = false;
  // Of the step last tried.
  Time dt_ = 0;
  std::size_t used_order_ = 1;
};

} // namespace odeint_fuzzy::detail
