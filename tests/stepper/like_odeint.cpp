// The drivers take the steps that odeint's own take.

#include <forward_list>
#include <iterator>

#include "support/test.hpp"

namespace {

// What a caller can see of a driver's call.
struct trace {
  std::vector<long double> observed;
  long double returned = 0;
  int checks = 0;

  void operator()() { ++checks; }
  void reset() {}
};

template <class Time>
struct call {
  int driver;
  Time start, end, dt;
  std::size_t count;
  std::vector<Time> outputs;
};

// On x' = 1, where x is the time that has passed.
template <class Stepper, class Time>
trace trace_of(const call<Time>& made) {
  using state = typename Stepper::state_type;
  using time = typename Stepper::time_type;
  const system_of<state, time> f = [](const state&, state& dxdt, time) { dxdt = 1; };
  const auto& [driver, start, end, dt, count, outputs] = made;
  trace seen;
  const std::function<void(const state&, Time)> note = [&](const state&, Time t) {
    seen.observed.push_back(t);
  };
  state x = 0;
  if (driver == 0) {
    seen.returned = ode::integrate_const(Stepper(), f, x, start, end, dt, note, std::ref(seen));
  } else if (driver == 1) {
    seen.returned = ode::integrate_const(Stepper(), f, x, start, end, dt);
  } else if (driver == 2) {
    seen.returned =
        ode::integrate_const(Stepper(), f, x, start, end, dt, ode::null_observer(), std::ref(seen));
  } else if (driver == 3) {
    seen.returned = ode::integrate_n_steps(Stepper(), f, x, start, dt, count, note);
  } else if (driver == 4) {
    seen.returned = ode::integrate_adaptive(Stepper(), f, x, start, end, dt, note);
  } else {
    seen.returned = ode::integrate_times(Stepper(), f, x, outputs.begin(), outputs.end(), dt, note);
  }
  return seen;
}

template <class Time>
call<Time> random_call(std::mt19937& random) {
  const auto draw = [&](int count) {
    return static_cast<int>(random() % static_cast<unsigned>(count));
  };
  const long double unit = std::is_integral_v<Time> ? 1 : std::pow(10.0L, -draw(4));
  const int step = (1 + draw(9)) * (draw(2) == 0 ? 1 : -1);
  const int count = 1 + draw(40);
  // Many end at zero, or start there.
  const int start = std::array{-count * step, -count * step, 0, draw(200) - 100}[random() % 4];
  const int end = start + count * step + (draw(4) == 0 ? step / 2 : 0);
  const auto time = [&](int units) { return static_cast<Time>(units * unit); };
  call<Time> made{draw(6), time(start), time(end), time(step), static_cast<std::size_t>(count), {}};
  for (int at = start; (end - at) * step > 0; at += draw(2) == 0 ? step * draw(9) : step / 2) {
    made.outputs.push_back(time(at));
  }
  made.outputs.push_back(made.end);
  if (made.driver == 5 && draw(2) == 0) {
    made.dt *= 50;
  }
  return made;
}

const system_of<number> decay = [](const number& x, number& dxdt, double) { dxdt = -0.1 * x; };

} // namespace

TEMPLATE_TEST_CASE("each driver has the steps, outputs and result that odeint's has", "", float,
                   double, long double, int) {
  using real = std::conditional_t<std::is_same_v<TestType, long double>, long double, double>;
  std::mt19937 random(1);
  for (int n = 0; n < 3000; ++n) {
    const call<TestType> made = random_call<TestType>(random);
    CAPTURE(n, made.driver, made.start, made.end, made.dt, made.outputs);
    const trace ours = trace_of<fz::adams_glm<4, fz::fuzzy_number<real, 2>>>(made);
    const trace odeints = trace_of<ode::runge_kutta4<real, real>>(made);
    REQUIRE(ours.returned == odeints.returned);
    REQUIRE(ours.observed == odeints.observed);
    REQUIRE(ours.checks == odeints.checks);
  }
}

TEST_CASE("the last step to zero is taken, and whole numbers serve as times") {
  const fz::adams_glm<4, number> stepper;
  number x = 1;
  CHECK(ode::integrate_const(stepper, decay, x, 1.0, 0.0, -0.1) == 10);
  CHECK(distance(x, number(std::exp(0.1))) < 1e-9);
  CHECK(ode::integrate_const(stepper, decay, x, -1.0, 0.0, 0.2) == 5);
  CHECK(ode::integrate_const(stepper, decay, x = 1, 0, 5, 1) == 5);
  CHECK(distance(x, number(std::exp(-0.5))) < 1e-4);
  ode::integrate_adaptive(fz::adaptive_adams_glm<number>(), decay, x = 1, 0, 5, 1,
                          ode::null_observer());
  CHECK(distance(x, number(std::exp(-0.5))) < 1e-4);
}

TEMPLATE_TEST_CASE("no time is lost where the steps are far below epsilon, and the start is not",
                   "", float, double) {
  using state = std::array<TestType, 1>;
  const TestType epsilon = std::numeric_limits<TestType>::epsilon();
  const TestType dt = epsilon * static_cast<TestType>(GENERATE(8.0, 1.0, 1e-6));
  const TestType start = dt / epsilon / static_cast<TestType>(GENERATE(100, 1000, 10'000));
  const system_of<state, TestType> f = [=](const state&, state& dxdt, TestType) {
    dxdt[0] = 1 / dt;
  };
  const std::function<void(const state&, TestType)> check = [&](const state& x, TestType t) {
    CHECK_THAT(x[0], near((t - start) / dt, 0.05));
  };
  const fz::adaptive_adams_glm<state, TestType> stepper;
  state x{};
  ode::integrate_n_steps(stepper, f, x, start, dt, 4, check);
  ode::integrate_times(stepper, f, x = {}, std::vector{start, start + dt, start + 3 * dt},
                       TestType(1), check);
}

TEST_CASE("integrate_times reads forward and single-pass iterators") {
  const auto check = [](const auto& stepper) {
    std::vector<double> seen;
    const std::function<void(const number&, double)> note = [&](const number& x, double t) {
      CHECK(distance(x, number(std::exp(-t / 10))) < 1e-5);
      seen.push_back(t);
    };
    const std::forward_list<double> list{0, 0.5, 2};
    number x = 1;
    ode::integrate_times(stepper, decay, x, list.begin(), list.end(), 0.1, note);
    std::istringstream text("2 2.25 7");
    ode::integrate_times(stepper, decay, x, std::istream_iterator<double>(text),
                         std::istream_iterator<double>(), 0.1, note);
    CHECK(seen == std::vector{0.0, 0.5, 2.0, 2.0, 2.25, 7.0});
  };
  check(fz::adams_glm<4, number>());
  check(fz::adaptive_adams_glm<number>());
  check(ode::make_dense_output(1e-8, 1e-8, fz::adaptive_adams_glm<number>()));
}

TEST_CASE("a dt that cannot reach the end is refused, and x is kept") {
  const auto [end, dt] = GENERATE(table<double, double>({{1, 1e-300}, {-1, -1e-17}, {1e9, 1e-9}}));
  const fz::adams_glm<4, number> stepper;
  const std::function<void(const number&, double)> ignore = [](const number&, double) {};
  number x = 1;
  CHECK_THROWS_WITH(ode::integrate_const(stepper, decay, x, 0.0, end, dt),
                    mentions("dt = " + text_of(dt) + " is too short"));
  CHECK_THROWS_AS(ode::integrate_adaptive(stepper, decay, x, 0.0, end, dt, ignore),
                  std::invalid_argument);
  CHECK_THROWS_AS(ode::integrate_times(stepper, decay, x, std::vector{0.0, end}, dt, ignore),
                  std::invalid_argument);
  CHECK(x == number(1));
}
