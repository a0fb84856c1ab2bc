#pragma once

#include <boost/numeric/odeint/integrate/integrate.hpp>
#include <cstddef>
#include <type_traits>

#include <odeint_fuzzy/adapter/traits.hpp>

// odeint's plain integrate() takes State::value_type for its scalar, which for a container is the
// fuzzy number. Fixing the time type makes these overloads the better match.
namespace boost::numeric::odeint {

#define ODEINT_FUZZY_INTEGRATE(Time)                                                             \
  template <class System, class State, class Observer>                                           \
  std::enable_if_t<odeint_fuzzy::detail::is_fuzzy_state<State>, std::size_t> integrate(          \
      System system, State& x, Time start, Time end, Time dt, Observer observer) {               \
    using stepper = runge_kutta_dopri5<State, odeint_fuzzy::detail::real_t<State>, State, Time>; \
    return integrate_adaptive(controlled_runge_kutta<stepper>(), system, x, start, end, dt,      \
                              observer);                                                         \
  }
ODEINT_FUZZY_INTEGRATE(float)
ODEINT_FUZZY_INTEGRATE(double)
ODEINT_FUZZY_INTEGRATE(long double)
#undef ODEINT_FUZZY_INTEGRATE

} // namespace boost::numeric::odeint
