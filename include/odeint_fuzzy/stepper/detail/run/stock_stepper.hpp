#pragma once

#include <type_traits>
#include <utility>

// For running one of odeint's steppers, or a user's, inside one of this library's.
namespace odeint_fuzzy::detail {

template <class Starter, class = void>
inline constexpr bool can_reset = false;
template <class Starter>
inline constexpr bool can_reset<Starter, std::void_t<decltype(std::declval<Starter&>().reset())>> =
    true;

template <class Starter, class State, class = void>
inline constexpr bool can_adjust_size = false;
template <class Starter, class State>
inline constexpr bool can_adjust_size<
    Starter, State,
    std::void_t<decltype(std::declval<Starter&>().adjust_size(std::declval<const State&>()))>> =
    true;

// odeint's Adams steppers ask a starter for do_step_dxdt_impl alone.
template <class Starter, class System, class State, class Time, class = void>
inline constexpr bool can_do_step = false;
template <class Starter, class System, class State, class Time>
inline constexpr bool can_do_step<Starter, System, State, Time,
                                  std::void_t<decltype(std::declval<Starter&>().do_step(
                                      std::declval<System&>(), std::declval<State&>(),
                                      std::declval<const Time&>(), std::declval<const Time&>()))>> =
    true;

// A stock stepper sizes itself only once, and dopri5 would reuse a derivative from another state.
template <class Starter, class System, class State, class Time>
void step_with(Starter& starter, System& f, State& x, const State& slope, const Time& t,
               const Time& dt) {
  if constexpr (can_reset<Starter>) {
    starter.reset();
  }
  if constexpr (can_adjust_size<Starter, State>) {
    starter.adjust_size(x);
  }
  if constexpr (can_do_step<Starter, System, State, Time>) {
    starter.do_step(f, x, t, dt);
  } else {
    starter.do_step_dxdt_impl(f, x, slope, t, dt);
  }
}

} // namespace odeint_fuzzy::detail
