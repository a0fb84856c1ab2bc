#pragma once

#include <cstddef>

#include <odeint_fuzzy/stepper/detail/adaptive/adams_history.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/method.hpp>

namespace odeint_fuzzy::detail {

// The variable-order Adams method in PECE mode with local extrapolation, for adaptive_stepper.
template <class State, class Value, class Time, class Operations>
class adams_method : public adams_history<State, Value, Time, Operations> {
  using history = adams_history<State, Value, Time, Operations>;

public:
  void begin(const State& x) {
    history::begin(x);
    control_ = {};
  }

  std::size_t order() const { return control_.order(); }

  template <class Algebra, class System>
  step_verdict try_step(Algebra& algebra, System& f, const Time& t, const Time& dt,
                        const error_tolerance<real_t<State>>& tolerance) {
    this->predict(algebra, f, t, dt, order());
    const error_estimates errors =
        this->correct(algebra, tolerance.absolute, tolerance.relative, tolerance.gaps);
    if (!(errors.at_order <= 1)) {
      return {false, errors.at_order, control_.after_failure(errors)};
    }
    return {true, errors.at_order, control_.after_success(errors), control_.is_held_back(),
            control_.error_was_negligible()};
  }

private:
  step_control control_;
};

} // namespace odeint_fuzzy::detail
