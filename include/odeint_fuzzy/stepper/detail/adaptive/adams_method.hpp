#pragma once

#include <cstddef>

#include <odeint_fuzzy/stepper/detail/adaptive/adams_history.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/method.hpp>
#include <odeint_fuzzy/stepper/detail/run/stiffness.hpp>

namespace odeint_fuzzy::detail {

// The variable-order Adams method in PECE mode with local extrapolation, for adaptive_stepper.
// After Shampine and Gordon, Computer Solution of Ordinary Differential Equations (1975).
template <class State, class Value, class Time, class Operations>
class adams_method : public adams_history<State, Value, Time, Operations> {
  using history = adams_history<State, Value, Time, Operations>;
  using real = real_t<State>;

public:
  static constexpr bool damps_growth = false;

  void begin(const State& x) {
    history::begin(x);
    control_ = {};
    is_stiff_ = false;
    tries_ = 0;
  }

  std::size_t order() const { return control_.order(); }

  bool is_stiff() const { return is_stiff_; }
  const char* hint() const {
    return is_stiff_ ? ". The problem is stiff: use adaptive_bdf_glm"
                     : ". If the problem is stiff, use adaptive_bdf_glm";
  }

  // The largest derivative at the current state.
  double slope_size() const { return slope_size_; }

  template <class System>
  void prepare(System& f, const Time& t) {
    if (this->awaits_derivative()) {
      f(this->state(), this->fresh_derivative(), t);
      require_finite(this->fresh_derivative(), t);
      fuzzy_algebra serial;
      slope_size_ = size_of(serial, this->fresh_derivative());
    }
    this->add_node();
  }

  template <class Algebra, class System>
  step_verdict try_step(Algebra& algebra, System& f, const Time& t, const Time& dt,
                        const error_tolerance<real>& tolerance) {
    const Time end = t + dt;
    // After 64, 128, 256, ... tries, and then at every 1024th.
    if (ODEINT_FUZZY_RARELY(++tries_ % 64 == 0) &&
        (tries_ % 1024 == 0 || (tries_ & (tries_ - 1)) == 0)) {
      test_stiffness(f, t, dt);
    }
    this->predict(algebra, dt, order());
    f(this->trial(), this->fresh_derivative(), end);
    error_estimates errors = this->correct(algebra, tolerance);
    // Then the corrector has added nothing, and a second call would give the same again.
    const bool is_flat =
        errors.at_order < 1e-5 && !differ(this->fresh_derivative(), this->newest_derivative());
    bool is_accepted = errors.at_order <= 1;
    if (!is_accepted && tolerance.is_at_resolution && is_finite(errors.at_order)) {
      is_accepted = has_converged(f, end, dt, tolerance);
    } else if (is_accepted && !is_flat) {
      // Here and not in the next step, which could not take back a state outside the domain.
      f(this->trial(), this->fresh_derivative(), end);
    }
    if (is_accepted) {
      const double size = size_of(algebra, this->fresh_derivative());
      if (is_finite(size)) {
        slope_size_ = size;
        return {true,
                errors.at_order,
                control_.after_success(errors),
                control_.is_held_back(),
                control_.error_was_negligible(),
                is_flat};
      }
      errors.at_order = size;
    }
    return {false, errors.at_order, control_.after_failure(errors)};
  }

  // Past derivatives may be far larger than a value that has decayed, and carry it across zero.
  void reject_out_of_domain() { control_.fall_back(); }

  void require_finite_trial(const Time& t) {
    require_finite(this->trial(), t);
    require_finite(this->fresh_derivative(), t);
  }

  const State* previous_slope() const { return &this->newest_derivative(); }

  State& scratch(std::size_t j) { return j == 0 ? this->trial() : this->fresh_derivative(); }

private:
  template <class Algebra>
  static double size_of(Algebra& algebra, const State& x) {
    running_max size(!is_serial<Algebra>);
    for_each(
        algebra, [&](const auto& u) { size.include(magnitude(u)); }, x);
    return size.over(x);
  }

  // Stiff means that stability limits the step. The last change of the derivative is then mostly
  // that of the fastest mode.
  template <class System>
  ODEINT_FUZZY_COLD void test_stiffness(System& f, const Time& t, const Time& dt) {
    fuzzy_operations::scale_sum2<real, real>(1, -1)(scratch(1), this->newest_derivative(),
                                                    this->older_derivative());
    is_stiff_ = stiffness_of(f, this->state(), this->newest_derivative(), t, dt, scratch(1),
                             scratch(0)) > 0.6;
  }

  // Whether a second correction would be within the tolerance of the state as a whole. It is three
  // times the error of the trapezoidal rule on a linear problem.
  template <class System>
  ODEINT_FUZZY_COLD bool has_converged(System& f, const Time& end, const Time& dt,
                                       const error_tolerance<real>& tolerance) {
    fuzzy_algebra serial;
    const auto distance = [&](const State& a, const State& to) {
      State from = a;
      for_each(serial, scale_sum<fuzzy_operations>(real(1), real(-1)), from, from, to);
      return size_of(serial, from);
    };
    const State predicted = this->fresh_derivative();
    f(this->trial(), this->fresh_derivative(), end);
    const auto h = static_cast<double>(absolute(dt));
    const double change = distance(predicted, this->fresh_derivative());
    const double size = size_of(serial, this->trial());
    // A state that is just leaving zero will soon dwarf any error made now.
    const bool leaves_zero = size <= 64 * h * size_of(serial, predicted) &&
                             change <= distance(predicted, this->newest_derivative()) / 1000;
    return leaves_zero || h * change / 6 <= static_cast<double>(tolerance.absolute) +
                                                static_cast<double>(tolerance.relative) * size;
  }

  step_control control_;
  double slope_size_ = 0;
  std::size_t tries_ = 0;
  bool is_stiff_ = false;
};

} // namespace odeint_fuzzy::detail
