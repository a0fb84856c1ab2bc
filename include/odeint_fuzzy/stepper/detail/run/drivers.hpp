#pragma once

#include <boost/iterator/counting_iterator.hpp>
#include <boost/iterator/transform_iterator.hpp>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/integrate/integrate_times.hpp>
#include <boost/numeric/odeint/util/detail/less_with_sign.hpp>
#include <cstddef>
#include <functional>
#include <type_traits>

#include <odeint_fuzzy/adapter/detail/passes.hpp>
#include <odeint_fuzzy/stepper/detail/run/clock.hpp>

// Some of odeint's drivers go on with an older copy of the stepper in mid-run, which would lose a
// switched case or the extension stepper's trajectories without a word; and its integrate_const may
// ask a dense stepper for a time that it has not reached. These overloads, for this library's
// steppers only, hand the same work to drivers that keep to one stepper.
namespace odeint_fuzzy::detail {

template <class Stepper>
inline constexpr bool remembers_its_run = false;
template <class Stepper>
inline constexpr bool picks_its_steps = false;

template <class Stepper, class Result>
using if_picks_its_steps = std::enable_if_t<
    picks_its_steps<typename boost::numeric::odeint::unwrap_reference<Stepper>::type>, Result>;

template <class Time>
struct grid_time {
  Time start, dt;
  Time operator()(std::size_t n) const { return start + static_cast<Time>(n) * dt; }
};

// The number of steps that odeint's integrate_const observes.
template <class Time>
std::size_t steps_until(const Time& start, const Time& end, const Time& dt) {
  require_step(start, dt);
  if (!is_finite(end)) {
    fail("the end time must be finite, but it is ", end);
  }
  auto count = static_cast<std::size_t>((std::max<Time>)(0, (end - start) / dt - 2));
  while (boost::numeric::odeint::detail::less_eq_with_sign(
      Time(grid_time<Time>{start, dt}(count) + dt), end, dt)) {
    ++count;
  }
  return count;
}

template <class Stepper, class System, class State, class Time, class... ObserverAndChecker>
std::size_t integrate_on_grid(Stepper& stepper, System system, State& x, const Time& start,
                              const Time& dt, std::size_t count, ObserverAndChecker... rest) {
  require_step(start, dt);
  const auto time = [&](std::size_t n) {
    return boost::make_transform_iterator(boost::make_counting_iterator(n),
                                          grid_time<Time>{start, dt});
  };
  return boost::numeric::odeint::integrate_times(std::ref(unwrap(stepper)), system, x, time(0),
                                                 time(count + 1), dt, rest...);
}

} // namespace odeint_fuzzy::detail

namespace boost::numeric::odeint {

template <template <class...> class Stepper, class... Parameters, class System, class State,
          class Time, class Observer>
std::enable_if_t<odeint_fuzzy::detail::remembers_its_run<Stepper<Parameters...>>, std::size_t>
integrate_adaptive(Stepper<Parameters...> stepper, System system, State& x, Time start, Time end,
                   Time dt, Observer observer) {
  return integrate_adaptive(std::ref(stepper), system, x, start, end, dt, observer);
}

template <template <class...> class Stepper, class... Parameters, class System, class State,
          class Time, class Observer>
odeint_fuzzy::detail::if_picks_its_steps<Stepper<Parameters...>, std::size_t> integrate_const(
    Stepper<Parameters...> stepper, System system, State& x, Time start, Time end, Time dt,
    Observer observer) {
  const std::size_t count = odeint_fuzzy::detail::steps_until(start, end, dt);
  return odeint_fuzzy::detail::integrate_on_grid(stepper, system, x, start, dt, count, observer);
}

template <template <class...> class Stepper, class... Parameters, class System, class State,
          class Time, class Observer, class Checker>
odeint_fuzzy::detail::if_picks_its_steps<Stepper<Parameters...>, std::size_t> integrate_const(
    Stepper<Parameters...> stepper, System system, State& x, Time start, Time end, Time dt,
    Observer observer, Checker checker) {
  const std::size_t count = odeint_fuzzy::detail::steps_until(start, end, dt);
  return odeint_fuzzy::detail::integrate_on_grid(stepper, system, x, start, dt, count, observer,
                                                 checker);
}

template <template <class...> class Stepper, class... Parameters, class System, class State,
          class Time, class Observer>
odeint_fuzzy::detail::if_picks_its_steps<Stepper<Parameters...>, Time> integrate_n_steps(
    Stepper<Parameters...> stepper, System system, State& x, Time start, Time dt, std::size_t count,
    Observer observer) {
  odeint_fuzzy::detail::integrate_on_grid(stepper, system, x, start, dt, count, observer);
  return odeint_fuzzy::detail::grid_time<Time>{start, dt}(count);
}

template <template <class...> class Stepper, class... Parameters, class System, class State,
          class Time, class Observer, class Checker>
odeint_fuzzy::detail::if_picks_its_steps<Stepper<Parameters...>, Time> integrate_n_steps(
    Stepper<Parameters...> stepper, System system, State& x, Time start, Time dt, std::size_t count,
    Observer observer, Checker checker) {
  odeint_fuzzy::detail::integrate_on_grid(stepper, system, x, start, dt, count, observer, checker);
  return odeint_fuzzy::detail::grid_time<Time>{start, dt}(count);
}

} // namespace boost::numeric::odeint
