#pragma once

#include <cmath>
#include <limits>
#include <stdexcept>

#include <odeint_fuzzy/stepper/detail/run/system_caller.hpp>

namespace odeint_fuzzy::detail {

// dt times the size of the Jacobian's largest eigenvalue at x, where the system gives `slope`:
// three rounds of the power method on differences. `direction` arrives as a first guess; `point` is
// work space.
template <class System, class State, class Time>
ODEINT_FUZZY_COLD double stiffness_of(System& f, const State& x, const State& slope, const Time& t,
                                      const Time& dt, State& direction, State& point) {
  using real = real_t<State>;
  using std::sqrt;
  const auto size_of = [](const State& y) {
    return distribution<State>::reduce(y, static_cast<double>(largest_end(y)), larger<double>);
  };
  const double scale = larger(size_of(x), static_cast<double>(absolute(dt)) * size_of(slope));
  const double distance = static_cast<double>(sqrt(epsilon<real>())) * (scale > 0 ? scale : 1);
  double size = size_of(direction);
  try {
    for (int round = 0; round < 3; ++round) {
      if (!(size > 0 && is_finite(distance / size))) {
        return 0;
      }
      fuzzy_operations::scale_sum2<real, real>(1, distance / size)(point, x, direction);
      f(point, direction, t);
      fuzzy_operations::scale_sum2<real, real>(1, -1)(direction, direction, slope);
      size = size_of(direction);
    }
  } catch (const std::domain_error&) {
    return 0;
  } catch (const remote_domain_error&) {
    return 0;
  }
  return static_cast<double>(absolute(dt)) * size / distance;
}

} // namespace odeint_fuzzy::detail
