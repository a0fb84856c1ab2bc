#include "support/problems.hpp"

namespace {

struct outcome {
  double error = 0;
  std::vector<fz::switch_event> switches;
};

// Runs by value, and checks the driver's grid and that each state is a fuzzy number.
template <class Stepper>
outcome run(Stepper stepper, const problem<>& p, double h, double end) {
  outcome result;
  stepper.on_switch([&](const fz::switch_event& event) { result.switches.push_back(event); });
  number y = p.exact(0);
  int n = 0;
  const std::function<void(const number&, double)> observe = [&](const number& x, double t) {
    REQUIRE_THAT(t, near(h * n++, 1e-12));
    REQUIRE(is_fuzzy_number(x, 1e-13));
    result.error = std::max(result.error, distance(x, p.exact(t)));
  };
  ode::integrate_n_steps(stepper, p.system, y, 0.0, h, static_cast<std::size_t>(end / h), observe);
  return result;
}

problem<> periodic() {
  return {"periodic", case_i,
          [](const number& y, number& dydt, double t) { dydt = y * std::cos(t); },
          [](double t) { return std::exp(std::sin(t)) * number::trapezoidal(1.5, 1.5, 2, 2); }};
}

template <class Stepper>
Stepper by_cosine(Stepper stepper) {
  stepper.switch_by([](const number&, double t) { return std::cos(t); });
  return stepper;
}

using bashforth = fz::adams_glm<4, number>;
using moulton = fz::adams_moulton_glm<3, number>;
using runge_kutta = fz::glm_stepper<fz::runge_kutta4_method, number>;
using adaptive = fz::adaptive_adams_glm<number>;

// y' = (-1, 0, 1) from a trapezoid, whose sides are upright at t = 0.5.
void check_exact_switches(const std::function<outcome(const problem<>&)>& solve) {
  const auto upright =
      solve({"upright", case_ii, constant_rate(number::triangular(-1, 0, 1)), [](double t) {
               const double side = 1.5 + std::abs(t - 0.5);
               return number::trapezoidal(-side, -1.5, 1.5, side);
             }});
  CHECK(upright.error < 1e-12);
  REQUIRE(upright.switches.size() == 1);
  CHECK_THAT(upright.switches[0].time, near(0.5, 1e-12));

  const auto at_once = solve({"at once", case_ii, constant_rate(number::triangular(1, 2, 3)),
                              [](double t) { return t * number::triangular(1, 2, 3); }});
  CHECK(at_once.error < 1e-12);
  REQUIRE(at_once.switches.size() == 1);
  CHECK_THAT(at_once.switches[0].time, near(0, 1e-15));
}

} // namespace

TEMPLATE_TEST_CASE("a switch keeps the order, in the solution and in its time", "", bashforth,
                   moulton, runge_kutta) {
  const double h = GENERATE(0.02, 0.023);
  const TestType stepper{case_ii, switch_over};
  const outcome coarse = run(stepper, switching_paper(), h, 2.1);
  const outcome fine = run(stepper, switching_paper(), h / 4, 2.1);
  REQUIRE((coarse.switches.size() == 1 && fine.switches.size() == 1));
  const fz::switch_event event = fine.switches[0];
  CHECK((event.component == 0 && event.from == case_ii && event.to == case_i &&
         event.cause == fz::switch_cause::breakdown));
  CHECK(std::log2(coarse.error / fine.error) / 2 > 3.7);
  CHECK(std::log2(std::abs((coarse.switches[0].time - 1) / (event.time - 1))) / 2 > 3.7);

  const outcome rough = run(by_cosine(TestType{}), periodic(), h, 10);
  const outcome smooth = run(by_cosine(TestType{}), periodic(), h / 4, 10);
  CHECK(std::log2(rough.error / smooth.error) / 2 > 3.7);
  REQUIRE(rough.switches.size() == 3);
  CHECK_THAT(rough.switches[2].time, near(2.5 * pi, 1e-13));
  CHECK((rough.switches[2].to == case_ii && rough.switches[2].cause == fz::switch_cause::rule));
}

TEST_CASE("switches at the start, during start-up, on the grid and off it") {
  const double h = GENERATE(0.3, 0.25, 0.1, 0.03);
  check_exact_switches([&](const problem<>& p) {
    return run(bashforth{case_ii, switch_over}, p, h, 3);
  });
}

TEST_CASE("the adaptive steppers switch too, and keep the case through a driver") {
  const double tolerance = GENERATE(1e-5, 1e-8, 1e-11);
  const auto check = [&](auto make) {
    const auto solve = [&](adaptive stepper, const problem<>& p, double end) {
      outcome result;
      stepper.on_switch([&](const fz::switch_event& event) { result.switches.push_back(event); });
      number y = p.exact(0);
      ode::integrate_const(make(stepper), p.system, y, 0.0, end, 0.125,
                           [&](const number& x, double t) {
                             REQUIRE(is_fuzzy_number(x, 1e-13));
                             result.error = std::max(result.error, distance(x, p.exact(t)));
                           });
      return result;
    };
    const outcome paper = solve(adaptive{case_ii, switch_over}, switching_paper(), 2);
    CHECK(paper.error < 10 * tolerance);
    REQUIRE(paper.switches.size() == 1);
    CHECK_THAT(paper.switches[0].time, near(1, 10 * tolerance));
    const outcome waves = solve(by_cosine(adaptive{}), periodic(), 10);
    CHECK(waves.error < 100 * tolerance);
    CHECK(waves.switches.size() == 3);
    check_exact_switches([&](const problem<>& p) {
      return solve(adaptive{case_ii, switch_over}, p, 3);
    });
  };
  check([&](const adaptive& s) { return ode::make_controlled(tolerance, tolerance, s); });
  check([&](const adaptive& s) { return ode::make_dense_output(tolerance, tolerance, s); });
}

TEST_CASE("several components switch in one step, and a crisp one never") {
  using state = std::vector<number>;
  const number rate = number::triangular(-1, 0, 1);
  const auto system = [&](const state&, state& dxdt, double) { dxdt = {rate, rate, 1, rate}; };
  state x{0.57 * rate, 0.52 * rate, 0, 0.52 * rate};
  fz::adams_glm<4, state> stepper{case_ii, switch_over};
  const fz::recorder<state> record;
  stepper.on_switch(record);
  ode::integrate_adaptive(stepper, system, x, 0.0, 1.05, 0.1);
  REQUIRE(record.switches().size() == 3);
  CHECK(record.switches()[2].component == 0);
  CHECK(distance(x[0], 0.48 * rate) < 1e-13);
  CHECK(distance(x[3], 0.53 * rate) < 1e-13);
}

TEST_CASE("a rule for each component, on the state") {
  const number rate = number::triangular(-1, 0, 1);
  const auto system = [&](const pair_state&, pair_state& dxdt, double) { dxdt = {rate + 1, rate}; };
  pair_state x{rate, rate};
  fz::adams_glm<4, pair_state> stepper;
  stepper.switch_by([](const pair_state& y, double) {
    return std::array{0.77 - y[0].core().lower(), 1.0};
  });
  ode::integrate_n_steps(std::ref(stepper), system, x, 0.0, 0.1, 10);
  CHECK_THAT(width(x[0]), near(2 * (1 + 0.77 - 0.23), 1e-13));
  CHECK_THAT(width(x[1]), near(4, 1e-13));
  CHECK((stepper.cases()[0] == case_ii && stepper.cases()[1] == case_i));
}

TEST_CASE("the case can be set by hand, and a new run starts with the configured one") {
  const auto p = switching_paper();
  bashforth stepper{case_ii, keep_going};
  number y = p.exact(0);
  ode::integrate_n_steps(std::ref(stepper), p.system, y, 0.0, 0.01, 100);
  stepper.set_cases(case_i);
  ode::integrate_n_steps(std::ref(stepper), p.system, y, 1.0, 0.01, 100);
  CHECK_THAT(y.upper(0), near(0.432332358382, 1e-7));

  bashforth reused{case_ii, switch_over};
  for (int round = 0; round < 2; ++round) {
    y = p.exact(0);
    ode::integrate_n_steps(std::ref(reused), p.system, y, 0.0, 0.01, 200);
    CHECK_THAT(y.upper(0), near(0.432332358382, 1e-7));
  }
}

TEMPLATE_TEST_CASE("a rule that drives itself back is a chatter_error", "", bashforth, adaptive) {
  TestType stepper;
  stepper.switch_by([](const number& y, double) { return 3.1 - width(y); });
  number y = number::triangular(-1, 0, 1);
  const auto error = error_of<fz::chatter_error>(
      [&] { ode::integrate_const(stepper, constant_rate(y), y, 0.0, 2.0, 0.1); });
  CHECK_THAT(error.time(), near(0.55, 1e-9));
  CHECK(width(y) < 3.1 + 1e-9);
}
