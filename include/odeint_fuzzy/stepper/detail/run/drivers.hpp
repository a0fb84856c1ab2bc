#pragma once

#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/integrate/integrate_const.hpp>
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/integrate/integrate_times.hpp>
#include <boost/range/begin.hpp>
#include <boost/range/end.hpp>
#include <cstddef>
#include <type_traits>

#include <odeint_fuzzy/stepper/detail/run/drive.hpp>

// Overloads of odeint's drivers, for this library's steppers only. The steppers do not rely on
// them: a template that is defined before this header does not find them. They refuse times that
// odeint would pass over in silence, and keep clear of the faults in its dense loops.
namespace odeint_fuzzy::detail {

// A base of every stepper of this library. Each has stand_alone(stepper), which parts it from its
// copies, and clock_of(stepper), its run_clock.
struct own_stepper {};

template <class Time>
inline constexpr bool is_other_time = is_crisp<Time> && !std::is_same_v<Time, double>;

template <class Stepper, bool Condition, class Result>
using if_own_stepper = std::enable_if_t<
    Condition && std::is_base_of_v<
                     own_stepper, typename boost::numeric::odeint::unwrap_reference<Stepper>::type>,
    Result>;

} // namespace odeint_fuzzy::detail

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types
namespace boost::numeric::odeint {

// The last arguments are the template parameters that STEPPER and TIME need.
#define ODEINT_FUZZY_DRIVERS(STEPPER, STATE, TIME, WHEN, ...)                                  \
  template <__VA_ARGS__, class System, class State, class Observer>                            \
  odeint_fuzzy::detail::if_own_stepper<STEPPER, WHEN, std::size_t> integrate_adaptive(         \
      STEPPER stepper, System f, STATE& x, TIME start, TIME end, TIME dt, Observer observer) { \
    return odeint_fuzzy::detail::make_drive(stepper, f, x, observer)                           \
        .integrate_adaptive(start, end, dt);                                                   \
  }                                                                                            \
  ODEINT_FUZZY_CHECKABLE_DRIVERS(STEPPER, STATE, TIME, WHEN, ODEINT_FUZZY_OMIT, __VA_ARGS__)   \
  ODEINT_FUZZY_CHECKABLE_DRIVERS(STEPPER, STATE, TIME, WHEN, ODEINT_FUZZY_APPEND, __VA_ARGS__)
#define ODEINT_FUZZY_OMIT(argument)
#define ODEINT_FUZZY_APPEND(argument) , argument

#define ODEINT_FUZZY_CHECKABLE_DRIVERS(STEPPER, STATE, TIME, WHEN, AND, ...)           \
  template <__VA_ARGS__, class System, class State, class Observer AND(class Checker)> \
  odeint_fuzzy::detail::if_own_stepper<STEPPER, WHEN, std::size_t> integrate_const(    \
      STEPPER stepper, System f, STATE& x, TIME start, TIME end, TIME dt,              \
      Observer observer AND(Checker checker)) {                                        \
    return odeint_fuzzy::detail::make_drive(stepper, f, x, observer AND(checker))      \
        .integrate_const(start, end, dt);                                              \
  }                                                                                    \
  template <__VA_ARGS__, class System, class State, class Observer AND(class Checker)> \
  odeint_fuzzy::detail::if_own_stepper<STEPPER, WHEN, TIME> integrate_n_steps(         \
      STEPPER stepper, System f, STATE& x, TIME start, TIME dt, std::size_t count,     \
      Observer observer AND(Checker checker)) {                                        \
    return odeint_fuzzy::detail::make_drive(stepper, f, x, observer AND(checker))      \
        .integrate_n_steps(start, dt, count);                                          \
  }                                                                                    \
  template <__VA_ARGS__, class System, class State, class Iterator,                    \
            class Observer AND(class Checker)>                                         \
  odeint_fuzzy::detail::if_own_stepper<STEPPER, WHEN, std::size_t> integrate_times(    \
      STEPPER stepper, System f, STATE& x, Iterator first, Iterator last, TIME dt,     \
      Observer observer AND(Checker checker)) {                                        \
    return odeint_fuzzy::detail::make_drive(stepper, f, x, observer AND(checker))      \
        .integrate_times(first, last, dt);                                             \
  }                                                                                    \
  template <__VA_ARGS__, class System, class State, class Times,                       \
            class Observer AND(class Checker)>                                         \
  odeint_fuzzy::detail::if_own_stepper<STEPPER, WHEN, std::size_t> integrate_times(    \
      STEPPER stepper, System f, STATE& x, const Times& times, TIME dt,                \
      Observer observer AND(Checker checker)) {                                        \
    return odeint_fuzzy::detail::make_drive(stepper, f, x, observer AND(checker))      \
        .integrate_times(boost::begin(times), boost::end(times), dt);                  \
  }

// An overload must be more specialised than odeint's own. Naming the time's type makes it so for
// any stepper, also a derived one; with other times, the stepper must be a template or a reference.
#define ODEINT_FUZZY_DRIVERS_ON(STATE)                              \
  ODEINT_FUZZY_DRIVERS(Stepper, STATE, double, true, class Stepper) \
  ODEINT_FUZZY_DRIVERS(Stepper<Parameters...>, STATE, Time,         \
                       odeint_fuzzy::detail::is_other_time<Time>,   \
                       template <class...> class Stepper, class... Parameters, class Time)
ODEINT_FUZZY_DRIVERS_ON(State)
ODEINT_FUZZY_DRIVERS_ON(const State)

#undef ODEINT_FUZZY_DRIVERS_ON
#undef ODEINT_FUZZY_CHECKABLE_DRIVERS
#undef ODEINT_FUZZY_APPEND
#undef ODEINT_FUZZY_OMIT
#undef ODEINT_FUZZY_DRIVERS

} // namespace boost::numeric::odeint
// NOLINTEND(bugprone-macro-parentheses)
