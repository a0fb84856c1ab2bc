#pragma once

#include <boost/type_traits/is_detected.hpp>
#include <utility>

// For running one of odeint's steppers, or a user's, inside one of this library's.
namespace odeint_fuzzy::detail {

template <class Stepper>
using reset_call = decltype(std::declval<Stepper&>().reset());
template <class Stepper, class State>
using adjust_size_call = decltype(std::declval<Stepper&>().adjust_size(std::declval<State&>()));
template <class Stepper, class... Arguments>
using do_step_call = decltype(std::declval<Stepper&>().do_step(std::declval<Arguments&>()...));

template <class Stepper>
inline constexpr bool can_reset = boost::is_detected<reset_call, Stepper>::value;

// A stock stepper sizes itself only once, and dopri5 would reuse a derivative from another state.
template <class Starter, class System, class State, class Time>
void step_with(Starter& starter, System& f, State& x, const State& slope, const Time& t,
               const Time& dt) {
  if constexpr (can_reset<Starter>) {
    starter.reset();
  }
  if constexpr (boost::is_detected<adjust_size_call, Starter, const State>::value) {
    starter.adjust_size(x);
  }
  // odeint's Adams steppers ask a starter for do_step_dxdt_impl alone.
  if constexpr (boost::is_detected<do_step_call, Starter, System, State, const Time,
                                   const Time>::value) {
    starter.do_step(f, x, t, dt);
  } else {
    starter.do_step_dxdt_impl(f, x, slope, t, dt);
  }
}

} // namespace odeint_fuzzy::detail
