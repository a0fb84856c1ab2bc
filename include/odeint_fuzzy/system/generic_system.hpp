#pragma once

#include <utility>

#include <odeint_fuzzy/number/functions.hpp>
#include <odeint_fuzzy/system/with_parameters.hpp>

namespace odeint_fuzzy {

/// A system called as `system(x, dxdt, t, parameters...)`, and a promise about it: it is a template
/// and pure, treats every level alike, takes all that is fuzzy as a parameter, and uses only the
/// library's operators and functions on x and the parameters.
///
/// A stepper may then call it any number of times, on whatever arithmetic serves best. It goes
/// wherever `with_parameters` goes.
template <class System, class... Parameters>
class generic_system : public with_parameters<System, Parameters...> {
public:
  explicit generic_system(System system, const Parameters&... parameters)
      : with_parameters<System, Parameters...>(std::move(system), parameters...) {}

  template <class State, class Deriv, class Time>
  ODEINT_FUZZY_INLINE void operator()(const State& x, Deriv& dxdt, const Time& t) const {
#if defined(ODEINT_FUZZY_USE_XSIMD)
    // So that whole numbers give the same bits as slices.
    const detail::levelwise_scope scope;
#endif
    with_parameters<System, Parameters...>::operator()(x, dxdt, t);
  }
};

namespace detail {

template <class System>
inline constexpr bool is_generic = false;
template <class System, class... Parameters>
inline constexpr bool is_generic<generic_system<System, Parameters...>> = true;
template <class System>
inline constexpr bool is_generic<const System> = is_generic<System>;

template <class System, class... Parameters>
inline constexpr bool holds_parameters<generic_system<System, Parameters...>> = true;

} // namespace detail
} // namespace odeint_fuzzy
