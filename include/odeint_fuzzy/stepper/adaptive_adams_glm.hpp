#pragma once

#include <boost/numeric/odeint/stepper/generation/make_controlled.hpp>
#include <boost/numeric/odeint/util/resizer.hpp>
#include <type_traits>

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

  using adaptive_adams_glm::adaptive_stepper::adaptive_stepper;

  /// Whether stability, and not accuracy, limited the step when it last looked: after 64, 128, 256,
  /// ... tries. adaptive_bdf_glm would then take far fewer.
  bool is_stiff() const { return this->method().is_stiff(); }
};

template <class Real, class... Parameters>
adaptive_adams_glm(Real, Real, adaptive_adams_glm<Parameters...>)
    -> adaptive_adams_glm<Parameters...>;
template <class Real, class Step, class... Parameters>
adaptive_adams_glm(Real, Real, Step, adaptive_adams_glm<Parameters...>)
    -> adaptive_adams_glm<Parameters...>;

} // namespace odeint_fuzzy

template <class... Parameters>
struct boost::numeric::odeint::get_controller<odeint_fuzzy::adaptive_adams_glm<Parameters...>> {
  using type = odeint_fuzzy::adaptive_adams_glm<Parameters...>;
};
