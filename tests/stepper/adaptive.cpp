#include "support/problems.hpp"

namespace {

using adaptive = fz::adaptive_adams_glm<number>;
using crisp = std::vector<double>;

template <class Stepper, class State>
void solve(const Stepper& stepper, double tolerance, const system_of<State>& system, State& x,
           double end) {
  ode::integrate_adaptive(ode::make_dense_output(tolerance, tolerance, stepper), system, x, 0.0,
                          end, 0.1);
}

// The calls at the loosest tolerance from which on the error stays below 1e-8.
template <class Stepper>
double calls_needed(const system_of<crisp>& system, const crisp& start, double end, double exact) {
  double needed = HUGE_VAL;
  for (int halvings = 46; halvings > 16; --halvings) {
    std::size_t calls = 0;
    crisp x = start;
    solve(Stepper(), std::ldexp(1, -halvings), counted(system, calls), x, end);
    if (distance(x[0], exact) > 1e-8) {
      break;
    }
    needed = static_cast<double>(calls);
  }
  return needed;
}

} // namespace

TEST_CASE("the error follows the tolerance, at the steps and between them") {
  const double tolerance = GENERATE(1e-4, 1e-6, 1e-8, 1e-10, 1e-12);
  for (const auto& [each, end] : {std::pair(paper_problem(case_i), 2.0),
                                  {paper_problem(case_ii), 2.0},
                                  {decay_problem(case_i), 3.0},
                                  {decay_problem(case_ii), 3.0},
                                  {growth_problem(case_i), 2.0},
                                  {forced_problem(case_i), 1.0},
                                  {forced_problem(case_ii), 20.0},
                                  {blow_up_problem(), 0.25}}) {
    const problem<>& p = each;
    number y = p.exact(0);
    double worst = 0;
    ode::integrate_const(
        ode::make_dense_output(tolerance, tolerance, adaptive{p.which, keep_going}), p.system, y,
        0.0, end, end / 128, [&](const number& x, double t) {
          worst = std::max(worst, distance(x, p.exact(t)) / (1 + distance(p.exact(t), number(0))));
        });
    CAPTURE(p.name, p.which, tolerance);
    CHECK(worst < 10 * tolerance);
    CHECK(worst > tolerance / 1000);
  }
}

TEST_CASE("kinks cost no accuracy") {
  const double tolerance = GENERATE(1e-4, 1e-6, 1e-8, 1e-10, 1e-12);
  const epidemic model;
  auto x = model.start;
  solve<fz::adaptive_adams_glm<epidemic::state>, epidemic::state>({}, tolerance, model, x, 5);
  CHECK(epidemic::error_at_5(x) < 10 * tolerance + 5e-12);

  // The ends change places at each zero of the cosine.
  number y = 0;
  const number k = number::triangular(-1, 0, 1);
  solve<adaptive, number>(
      {}, tolerance, [&](const number&, number& dydt, double t) { dydt = std::cos(t) * k; }, y,
      3 * pi);
  CHECK(distance(y, 6 * k) < 30 * tolerance);
}

TEST_CASE("it needs at most 0.6 of dopri5's calls for an error of 1e-8") {
  const auto check = [](const system_of<crisp>& system, const crisp& start, double end,
                        double exact) {
    const double theirs = calls_needed<ode::runge_kutta_dopri5<crisp>>(system, start, end, exact);
    REQUIRE((theirs > 1000 && theirs < 1e5));
    CHECK(calls_needed<fz::adaptive_adams_glm<crisp>>(system, start, end, exact) <= 0.6 * theirs);
  };
  check(
      [](const crisp& x, crisp& dxdt, double) {
        dxdt = {x[1], -x[0]};
      },
      {1, 0}, 20, std::cos(20));
  check([](const crisp& x, crisp& dxdt, double t) { dxdt = {x[0] * std::cos(t)}; }, {1}, 30,
        std::exp(std::sin(30)));
  // Kepler's orbit of eccentricity 0.5, at its far point after two and a half periods.
  const auto kepler = [](const crisp& x, crisp& dxdt, double) {
    const double cube = std::pow(std::hypot(x[0], x[1]), 3);
    dxdt = {x[2], x[3], -x[0] / cube, -x[1] / cube};
  };
  check(kepler, {0.5, 0, 0, std::sqrt(3)}, 5 * pi, -1.5);
}

TEST_CASE("a breakdown is raised at its time, after every output before it") {
  const double scale = GENERATE(1.0, 1e-4);
  const auto p = growth_problem(case_ii);
  number y = scale * p.exact(0) + 1;
  const fz::recorder<number> record;
  const auto stepper = ode::make_dense_output(1e-7, 1e-7, adaptive{case_ii});
  const auto error = error_of<fz::breakdown_error>(
      [&] { ode::integrate_const(stepper, p.system, y, 0.0, 2.0, 0.01, record); });
  CHECK_THAT(error.time(), near(std::log(3) / 2, 1e-6));
  CHECK_THAT(record.times().back(), near(0.54, 1e-12));
  CHECK(is_fuzzy_number(y));
}

TEST_CASE("faded gaps raise no alarm, also where one drives another") {
  const double tolerance = GENERATE(1e-3, 1e-6, 1e-10);
  const auto p = forced_problem(case_ii);
  number y = p.exact(0);
  solve(adaptive{case_ii}, tolerance, p.system, y, 300);
  CHECK(distance(y, p.exact(300)) < 1000 * tolerance);

  pair_state x{number::triangular(0.9, 1, 1.1), number::triangular(0, 1, 2)};
  const system_of<pair_state> chain = [](const pair_state& u, pair_state& dudt, double) {
    dudt = {-2 * u[0], u[0] - u[1]};
  };
  solve(fz::adaptive_adams_glm<pair_state>{case_ii}, tolerance, chain, x, 200);
  CHECK(distance(x[1], number(0)) < 10 * tolerance);
}

TEST_CASE("a step that underflows, and a NaN, end the run with x and t kept") {
  const auto p = blow_up_problem();
  number y = p.exact(0);
  const auto underflow = error_of<fz::step_underflow_error>(
      [&] { ode::integrate_adaptive(adaptive{}, p.system, y, 0.0, 1.0, 0.1); });
  CHECK_THAT(underflow.time(), near(1.0 / 3, 1e-5));
  CHECK(is_fuzzy_number(y));

  const double from = GENERATE(0.0, 0.5);
  const system_of<number> ends = [&](const number&, number& dydt, double t) {
    dydt = t > from ? not_a_number : 1;
  };
  y = 0;
  CHECK_THAT(error_of<fz::non_finite_error>([&] {
               ode::integrate_adaptive(adaptive{}, ends, y, 0.0, 1.0, 0.1);
             }).time(),
             near(from, 1e-12));
  CHECK(distance(y, number(from)) < 1e-12);

  CHECK_THROWS_AS(ode::make_controlled(0.0, 0.0, adaptive{}), std::invalid_argument);
  CHECK_THROWS_AS(ode::make_dense_output(-1e-6, 1e-3, adaptive{}), std::invalid_argument);
}

TEST_CASE(
    "doses restart it, max_dt binds it, and a first step of a whole period does not fool it") {
  const auto p = decay_problem(case_ii);
  number y = p.exact(0);
  const auto dose = [](number& x, double t) { x += t == 1 ? 1 : 0; };
  ode::integrate_const(ode::make_controlled(1e-10, 1e-10, adaptive{case_ii}), p.system, y, 0.0, 2.0,
                       0.5, dose);
  CHECK(distance(y, p.exact(2) + std::exp(-1)) < 1e-9);

  CHECK(ode::integrate_adaptive(ode::make_controlled(1e-3, 1e-3, 0.01, adaptive{}), p.system, y,
                                0.0, 1.0, 0.5) >= 100);

  y = 0;
  const system_of<number> wave = [](const number&, number& dydt, double t) { dydt = std::cos(t); };
  ode::integrate_adaptive(adaptive{}, wave, y, 0.0, 2 * pi, 2 * pi);
  CHECK(distance(y, number(0)) < 1e-5);
}

TEST_CASE("where the solution is too smooth to limit the step, a pulse and a rule still count") {
  number y = 0;
  solve<adaptive, number>(
      {}, 1e-8,
      [](const number&, number& dydt, double t) { dydt = std::exp(-25 * (t - 5) * (t - 5)); }, y,
      10);
  CHECK(distance(y, number(std::sqrt(pi) / 5)) < 1e-6);

  adaptive stepper;
  int switches = 0;
  stepper.switch_by([](const number&, double t) { return std::cos(t) > 0 ? 1 : -1; });
  stepper.on_switch([&](const fz::switch_event&) { ++switches; });
  const number k = number::triangular(-1, 0, 1);
  y = 5 * k;
  solve(stepper, 1e-6, constant_rate(k), y, 32 * pi);
  CHECK(switches == 32);
  CHECK(distance(y, 5 * k) < 1e-10);
}

TEST_CASE("dense output by hand") {
  const auto p = decay_problem(case_i);
  constexpr double tolerance = 1e-9;
  auto stepper = ode::make_dense_output(tolerance, tolerance, adaptive{});
  CHECK_THROWS_AS(stepper.do_step(p.system), std::logic_error);
  stepper.initialize(p.exact(0), 0.0, 0.1);
  number y;
  stepper.calc_state(0.0, y);
  CHECK(y == p.exact(0));
  while (stepper.current_time() < 1) {
    const auto [from, to] = stepper.do_step(p.system);
    stepper.calc_state(from, y);
    REQUIRE(y == stepper.previous_state());
    stepper.calc_state(std::nextafter(to, 0.0), y);
    REQUIRE(distance(y, stepper.current_state()) < tolerance / 100);
  }
  CHECK(stepper.stepper().order() > 4);
  CHECK_THROWS_AS(stepper.calc_state(5.0, y), std::out_of_range);
}

TEST_CASE("integrate_adaptive reaches any end time") {
  const auto system = constant_rate(1);
  for (int n = 1; n < 2000; ++n) {
    number y = 0;
    solve(adaptive{}, 1e-6, system, y, 0.37 * n);
    REQUIRE(distance(y, number(0.37 * n)) < 1e-12);
  }
}

TEMPLATE_TEST_CASE("a run that creeps up to a pole ends with an error", "", float, double) {
  using state = std::array<fz::fuzzy_number<TestType, 3>, 2>;
  state x{state::value_type::triangular(TestType(0.9), 1, TestType(1.1)), 0};
  const system_of<state> f = [](const state& y, state& dydt, double) { dydt = {1, tan(y[0])}; };
  CHECK_THROWS(ode::integrate_adaptive(
      ode::make_controlled(1e-5, 1e-5, fz::adaptive_adams_glm<state>()), f, x, 0.0, 0.5, 0.01));
  CHECK_THAT(x[0].upper(0), near(pi / 2, 1e-3));
}
