#pragma once

#include <cmath>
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

// Whether a problem that is not stiff at x becomes so within dt, as kinetics do that start from
// zero: plain iteration for an implicit Euler step then fails to contract.
template <class System, class State, class Time>
ODEINT_FUZZY_COLD bool turns_stiff(System& f, const State& x, const State& slope, const Time& t,
                                   const Time& dt) {
  using real = real_t<State>;
  State point = x;
  State last = slope;
  State next = slope;
  real changes[2] = {};
  try {
    for (real& change : changes) {
      fuzzy_operations::scale_sum2<real, real>(1, static_cast<real>(dt))(point, x, last);
      f(point, next, Time(t + dt));
      fuzzy_operations::scale_sum2<real, real>(1, -1)(point, next, last);
      change = static_cast<real>(absolute(dt)) * largest_end(point);
      last = next;
    }
  } catch (const std::domain_error&) {
    return true;
  }
  return !(changes[1] <= real(0.95) * changes[0] + 1024 * epsilon<real>() * largest_end(x));
}

} // namespace odeint_fuzzy::detail
