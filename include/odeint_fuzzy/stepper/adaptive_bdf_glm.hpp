#pragma once

#include <boost/numeric/odeint/stepper/generation/make_controlled.hpp>
#include <boost/numeric/odeint/stepper/generation/make_dense_output.hpp>
#include <boost/numeric/odeint/util/resizer.hpp>
#include <cstddef>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/stepper/detail/adaptive/bdf_method.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/dense_stepper.hpp>

namespace odeint_fuzzy {

/// The stepper for stiff problems: backward differentiation with variable step and order, from 1 to
/// 5. It is built and used as adaptive_adams_glm is, and finds the Jacobian by differences.
template <class State, class Value = detail::default_value_t<State>, class Deriv = State,
          class Time = Value, class Algebra = detail::default_algebra_t<State>,
          class Operations = detail::default_operations_t<State>,
          class Resizer = boost::numeric::odeint::initially_resizer>
class adaptive_bdf_glm : public detail::adaptive_stepper<detail::bdf_method<State, Time>, State,
                                                         Value, Time, Algebra, Operations> {
  static_assert(std::is_same_v<State, Deriv>, "the derivative must have the type of the state");
  static_assert(!detail::distribution<State>::is_spread,
                "adaptive_bdf_glm solves its linear systems on one process, and so cannot take an "
                "mpi_state");
  static_assert(detail::distribution<State>::is_spread || detail::can_flatten<State>,
                "adaptive_bdf_glm takes reals and fuzzy numbers: split a complex state into its "
                "real and imaginary parts");

public:
  using stepper_type = adaptive_bdf_glm;
  using resizer_type = Resizer;
  /// What a given Jacobian fills: `J(i, j)` and `size()`.
  using matrix_type = detail::jacobian_view<detail::real_t<State>>;

  using adaptive_bdf_glm::adaptive_stepper::adaptive_stepper;

  /// The derivative of component k depends on components k - below to k + above alone.
  void set_bandwidth(std::size_t below, std::size_t above) {
    this->method().newton.jacobian.below = below;
    this->method().newton.jacobian.above = above;
    this->reconfigure();
  }

  /// `jacobian(x, J, t)` sets J(i, j) to the derivative of dxdt[i] by x[j]. J arrives as zeros.
  template <class Jacobian>
  void set_jacobian(Jacobian jacobian) {
    static_assert(!detail::is_fuzzy_state<State>,
                  "a Jacobian can be given for a crisp state only: that of the ends depends on "
                  "their signs and the cases, and comes by differences");
    static_assert(std::is_invocable_v<Jacobian&, const State&, matrix_type&, const Time&>,
                  "a Jacobian is called as jacobian(const State& x, auto& J, Time t)");
    this->method().newton.jacobian.given = std::move(jacobian);
    this->reconfigure();
  }
};

template <class Real, class... Parameters>
adaptive_bdf_glm(Real, Real, adaptive_bdf_glm<Parameters...>) -> adaptive_bdf_glm<Parameters...>;
template <class Real, class Step, class... Parameters>
adaptive_bdf_glm(Real, Real, Step, adaptive_bdf_glm<Parameters...>)
    -> adaptive_bdf_glm<Parameters...>;

} // namespace odeint_fuzzy

template <class... Parameters>
struct boost::numeric::odeint::get_controller<odeint_fuzzy::adaptive_bdf_glm<Parameters...>> {
  using type = odeint_fuzzy::adaptive_bdf_glm<Parameters...>;
};

template <class... Parameters>
struct boost::numeric::odeint::get_dense_output<odeint_fuzzy::adaptive_bdf_glm<Parameters...>> {
  using type = odeint_fuzzy::detail::dense_stepper<odeint_fuzzy::adaptive_bdf_glm<Parameters...>>;
};
