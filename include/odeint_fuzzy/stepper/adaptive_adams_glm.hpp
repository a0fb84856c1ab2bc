#pragma once

#include <boost/numeric/odeint/stepper/generation/make_controlled.hpp>
#include <boost/numeric/odeint/util/resizer.hpp>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/stepper/detail/adaptive/adams_method.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/adaptive_stepper.hpp>

namespace odeint_fuzzy {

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
    : public detail::adaptive_stepper<detail::adams_method<State, Value, Time, Operations>, State,
                                      Value, Time, Algebra, Operations> {
  static_assert(std::is_same_v<State, Deriv>, "the derivative must have the type of the state");

public:
  using stepper_type = adaptive_adams_glm;
  using resizer_type = Resizer;

  adaptive_adams_glm() : adaptive_adams_glm(differentiability::i) {}
  explicit adaptive_adams_glm(case_list cases, on_breakdown policy = on_breakdown::raise,
                              const Algebra& algebra = Algebra())
      : adaptive_adams_glm::adaptive_stepper(std::move(cases), policy, algebra) {}

  /// `settings` with other tolerances: each step keeps the error of every end below
  /// abs_error + rel_error |end|. A max_dt of 0 is no limit.
  adaptive_adams_glm(const Value& abs_error, const Value& rel_error, const Time& max_dt,
                     adaptive_adams_glm settings = {})
      : adaptive_adams_glm(std::move(settings)) {
    this->set_tolerances(abs_error, rel_error, max_dt);
  }
  adaptive_adams_glm(const Value& abs_error, const Value& rel_error,
                     adaptive_adams_glm settings = {})
      : adaptive_adams_glm(abs_error, rel_error, Time(0), std::move(settings)) {}

  /// Whether stability, and not accuracy, limited the step when it last looked: after 64, 128, 256,
  /// ... tries. adaptive_bdf_glm would then take far fewer.
  bool is_stiff() const { return this->method().is_stiff(); }
};

} // namespace odeint_fuzzy

template <class... Parameters>
struct boost::numeric::odeint::get_controller<odeint_fuzzy::adaptive_adams_glm<Parameters...>> {
  using type = odeint_fuzzy::adaptive_adams_glm<Parameters...>;
};
