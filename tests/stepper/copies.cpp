#include <boost/numeric/odeint.hpp>
#include <boost/numeric/odeint/iterator/times_time_iterator.hpp>
#include <cstddef>
#include <vector>

enum class driver { constant, checked, unobserved, n_steps, times, adaptive, range };

struct span {
  double start, end, dt;
  std::size_t count;
};

// Calls each of odeint's drivers. The overloads that it finds are those declared before it.
#define DEFINE_DRIVE(name)                                                                        \
  template <class Stepper, class System, class State, class Observer>                             \
  void name(driver which, Stepper stepper, System f, State& x, span s, Observer observe) {        \
    namespace ode = boost::numeric::odeint;                                                       \
    const std::vector<double> times{s.start, s.start + s.dt * 2.5, s.end / 2, s.end};             \
    const ode::max_step_checker checker(10'000);                                                  \
    switch (which) {                                                                              \
      case driver::constant:                                                                      \
        ode::integrate_const(stepper, f, x, s.start, s.end, s.dt, observe);                       \
        break;                                                                                    \
      case driver::checked:                                                                       \
        ode::integrate_const(stepper, f, x, s.start, s.end, s.dt, observe, checker);              \
        break;                                                                                    \
      case driver::unobserved:                                                                    \
        ode::integrate_const(stepper, f, x, s.start, s.end, s.dt, ode::null_observer(), checker); \
        observe(x, s.end);                                                                        \
        break;                                                                                    \
      case driver::n_steps:                                                                       \
        ode::integrate_n_steps(stepper, f, x, s.start, s.dt, s.count, observe);                   \
        break;                                                                                    \
      case driver::times:                                                                         \
        ode::integrate_times(stepper, f, x, times, s.dt, observe);                                \
        break;                                                                                    \
      case driver::adaptive:                                                                      \
        ode::integrate_adaptive(stepper, f, x, s.start, s.end, s.dt, observe);                    \
        break;                                                                                    \
      case driver::range:                                                                         \
        for (auto range =                                                                         \
                 ode::make_times_time_range(stepper, f, x, times.begin(), times.end(), s.dt);     \
             range.first != range.second; ++range.first) {                                        \
          observe(range.first->first, range.first->second);                                       \
        }                                                                                         \
    }                                                                                             \
  }

DEFINE_DRIVE(drive_without_overloads)

#if defined(ODEINT_FUZZY_INLINE)
#error "the library must not be included before this line"
#endif

#include <thread>

#include "support/problems.hpp"

DEFINE_DRIVE(drive_with_overloads)

namespace {

using record = std::vector<std::pair<double, number>>;
using observer = std::function<void(const number&, double)>;
using bashforth = fz::adams_glm<4, number>;
using adaptive = fz::adaptive_adams_glm<number>;

template <class Stepper, class System>
void check_every_driver(const Stepper& stepper, const System& f,
                        const std::function<number(double)>& exact, double margin) {
  std::mt19937 random(1812);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 42; ++trial) {
    const auto which = static_cast<driver>(trial % 7);
    const double dt = 0.01 + 0.04 * unit(random);
    const double end = 1.01 + 1.5 * unit(random);
    const span s{0, end, dt, static_cast<std::size_t>(end / dt)};
    const auto observed = [&](const std::function<void(number&, const observer&)>& run) {
      record seen;
      number y = exact(0);
      run(y, [&](const number& x, double t) {
        REQUIRE(distance(x, exact(t)) < margin);
        seen.emplace_back(t, x);
      });
      return seen;
    };
    CAPTURE(trial % 7, dt, end);
    const record by_value = observed(
        [&](number& y, const observer& o) { drive_without_overloads(which, stepper, f, y, s, o); });
    const record by_reference = observed([&](number& y, const observer& o) {
      Stepper own = stepper;
      drive_without_overloads(which, std::ref(own), f, y, s, o);
    });
    const record overloaded = observed(
        [&](number& y, const observer& o) { drive_with_overloads(which, stepper, f, y, s, o); });
    REQUIRE((by_value == by_reference));
    REQUIRE_THAT(overloaded.back().first, near(by_value.back().first, 1e-14));
  }
}

template <class Stepper>
struct derived : Stepper {
  explicit derived(const Stepper& given) : Stepper(given) {}
};

struct own_dense : fz::dense_adams_glm<adaptive> {
  own_dense() : dense_adams_glm(1e-9, 1e-9, adaptive{case_ii, switch_over}) {}
};

} // namespace

TEST_CASE("a switch outlives every driver's copies, with or without the overloads") {
  const auto p = switching_paper();
  check_every_driver(derived(bashforth{case_ii, switch_over}), p.system, p.exact, 2e-5);
  check_every_driver(fz::glm_stepper<fz::bdf3_method, number>{case_ii, switch_over}, p.system,
                     p.exact, 2e-4);
  check_every_driver(ode::make_controlled(1e-9, 1e-9, adaptive{case_ii, switch_over}), p.system,
                     p.exact, 1e-8);
  check_every_driver(own_dense(), p.system, p.exact, 1e-8);
}

TEST_CASE("so do the extension stepper's trajectories") {
  const number k = number::triangular(1, 2, 3);
  const auto f = fz::with_parameters(
      [](double y, double& dydt, double, double rate) { dydt = rate * (1 - y) - 1; }, k);
  // A run begun afresh would take y and the rate for independent.
  const auto exact = [&](double t) {
    return with_ends([&](double a) {
      const auto at = [&](double rate) { return (1 - 1 / rate) * (1 - std::exp(-rate * t)); };
      return std::pair(at(1 + a), at(3 - a));
    });
  };
  check_every_driver(fz::extension_stepper<number>(), f, exact, 1e-5);

  const auto swings = fz::with_parameters(
      [](double, double& dydt, double t, double size) { dydt = size * std::cos(t); }, k);
  number y = 0;
  drive_without_overloads(driver::adaptive, fz::extension_stepper<number>(), swings, y,
                          {0, pi, 0.1, 0}, ode::null_observer());
  CHECK(distance(y, number(0)) < 1e-6);
}

TEST_CASE("a dose between a driver's copies keeps the switched case") {
  const auto p = switching_paper();
  const auto dose = [](auto& x, double t) {
    if constexpr (!std::is_const_v<std::remove_reference_t<decltype(x)>>) {
      x += t == 1.5 ? 1 : 0;
    }
  };
  number y = p.exact(0);
  drive_without_overloads(driver::constant,
                          ode::make_controlled(1e-9, 1e-9, adaptive{case_ii, switch_over}),
                          p.system, y, {0, 2, 0.25, 0}, dose);
  CHECK(distance(y, p.exact(2) + std::exp(-0.5)) < 1e-8);
}

TEST_CASE("a new run stays new") {
  double rate = 1;
  const system_of<number> decay = [&](const number& y, number& dydt, double) { dydt = -rate * y; };
  const auto step_a_copy = [&](bashforth copy, number& y, double t) {
    for (int n = 0; n < 100; ++n) {
      copy.do_step(decay, y, t + 0.01 * n, 0.01);
    }
  };
  const bashforth original{case_ii};
  for (const bashforth& stepper : {original}) {
    number y = number::triangular(1, 2, 3);
    step_a_copy(stepper, y, 0);
    rate = 2;
    step_a_copy(stepper, y, 1);
    CHECK(distance(y, std::exp(-3) * number::triangular(1, 2, 3)) < 1e-7);
  }
}

TEST_CASE("threads may run copies of one stepper") {
  const auto p = switching_paper();
  const std::vector<adaptive> shared(
      1, ode::make_controlled(1e-9, 1e-9, adaptive{case_ii, switch_over}));
  std::array<double, 2> errors{};
  const auto work = [&](double& error) {
    for (int round = 0; round < 20; ++round) {
      number y = p.exact(0);
      drive_without_overloads(round % 2 == 0 ? driver::constant : driver::checked, shared[0],
                              p.system, y, {0, 2, 0.25, 0}, ode::null_observer());
      ode::integrate_adaptive(shared[0], p.system, y = p.exact(0), 0.0, 2.0, 0.1);
      error = std::max(error, distance(y, p.exact(2)));
    }
  };
  std::thread other(work, std::ref(errors[1]));
  work(errors[0]);
  other.join();
  CHECK(std::max(errors[0], errors[1]) < 1e-8);
}

TEST_CASE("a temporary range, and a class derived from a dense stepper") {
  using state = std::vector<number>;
  const auto p = switching_paper();
  const system_of<state> f = [&](const state& y, state& dydt, double t) {
    p.system(y[0], dydt[0], t);
  };
  state all(3, p.exact(0));
  ode::integrate_adaptive(fz::adams_glm<4, state>{case_ii, switch_over}, f,
                          std::make_pair(all.begin(), all.begin() + 1), 0.0, 2.0, 0.03);
  const auto middle = boost::make_iterator_range(all.begin() + 1, all.begin() + 2);
  const auto controlled =
      ode::make_controlled(1e-9, 1e-9, fz::adaptive_adams_glm<state>{case_ii, switch_over});
  ode::integrate_const(controlled, f, middle, 0.0, 2.0, 0.25, ode::null_observer());
  ode::integrate_n_steps(own_dense(), p.system, all[2], 0.0, 0.25, 8, ode::null_observer());
  for (const number& y : all) {
    CHECK(distance(y, p.exact(2)) < 1e-5);
  }
}

TEST_CASE("a driver leaves nothing behind in a user's copy of a stepper") {
  double sign = 1;
  const system_of<number> f = [&](const number& y, number& dydt, double) { dydt = sign * y; };
  const observer look = [](const number&, double) {};
  const bashforth made;
  bashforth copy = made;
  number y = 2;
  ode::integrate_n_steps(copy, f, y, 0.0, 0.1, 10, look);
  sign = -1;
  ode::integrate_n_steps(std::ref(copy), f, y, 1.0, 0.1, 10, look);
  CHECK(distance(y, number(2)) < 1e-4);

  const auto p = switching_paper();
  const adaptive original{case_ii, switch_over};
  adaptive untouched{case_ii, switch_over};
  ode::integrate_adaptive(untouched, p.system, y = p.exact(0), 0.0, 1.5, 0.1, look);
  number fresh = y;
  ode::integrate_adaptive(untouched, p.system, y, 1.5, 1.6, 0.1, look);
  ode::integrate_adaptive(original, p.system, fresh, 1.5, 1.6, 0.1, look);
  CHECK(y == fresh);
}
