#include "support/problems.hpp"

namespace {

using stepper = fz::adams_glm<4, number>;

// Returns the error, after checking that x is the last fuzzy state.
fz::breakdown_error breakdown_of(const system_of<number>& system, number y, double dt) {
  const stepper shrinking{dt > 0 ? case_ii : case_i};
  auto error = error_of<fz::breakdown_error>(
      [&] { ode::integrate_n_steps(shrinking, system, y, 0.0, dt, 1000); });
  CHECK(is_fuzzy_number(y));
  return error;
}

} // namespace

TEST_CASE("closed forms hold") {
  for (const auto& [p, end] : {std::pair(decay_problem(case_i), 2.0),
                               {decay_problem(case_ii), 2.0},
                               {growth_problem(case_i), 1.0},
                               {growth_problem(case_ii), 0.5},
                               {forced_problem(case_i), 1.0},
                               {forced_problem(case_ii), 1.0},
                               {blow_up_problem(), 0.125}}) {
    number y = p.exact(0);
    ode::integrate_n_steps(stepper{p.which}, p.system, y, 0.0, end / 1000, 1000);
    CAPTURE(p.name, p.which);
    CHECK(distance(y, p.exact(end)) < 1e-8);
  }
}

TEST_CASE("the epidemic matches its reference") {
  const epidemic model;
  auto x = model.start;
  ode::integrate_n_steps(fz::adams_glm<4, epidemic::state>{}, model, x, 0.0, 5e-5, 100'000);
  CHECK(epidemic::error_at_5(x) < 2e-11);
}

TEST_CASE("breakdowns are reported at their time") {
  const double h = GENERATE(0.01, 0.013);
  const auto paper = paper_problem(case_ii);
  const auto crossed = breakdown_of(paper.system, paper.exact(0), h);
  CHECK_THAT(crossed.time(), near(1, 1e-6));
  CHECK((crossed.component() == 0 && crossed.level() == 0 && crossed.alpha() == 0));
  CHECK_THAT(crossed.what(), mentions("on_breakdown::switch_over"));

  const auto growth = growth_problem(case_ii);
  CHECK_THAT(breakdown_of(growth.system, growth.exact(0), h).time(), near(std::log(3) / 2, 1e-7));
  CHECK_THAT(breakdown_of(decay_problem(case_i).system, growth.exact(0), -h).time(),
             near(-std::log(3) / 2, 1e-7));
  CHECK_THAT(breakdown_of(constant_rate(number::triangular(-1, 0, 1)),
                          number::trapezoidal(-2, -1.5, 1.5, 2), h)
                 .time(),
             near(0.5, 1e-12));
  CHECK_THAT(breakdown_of(constant_rate(number::triangular(1, 2, 3)), 0, h).time(), near(0, 1e-15));
}

TEST_CASE("a case for each component, and the component that breaks down") {
  pair_state x{number::triangular(0.9, 1, 1.1), number::triangular(-0.2, 0, 0.2)};
  const auto observe = [](const pair_state& y, double t) {
    REQUIRE_THAT(y[0].lower(0), near(0.9 * std::cos(t) - 0.2 * std::sin(t), 1e-8));
    REQUIRE_THAT(y[1].upper(0), near(0.2 * std::cos(t) - 1.1 * std::sin(t), 1e-8));
  };
  const auto error = error_of<fz::breakdown_error>([&] {
    ode::integrate_const(fz::adams_glm<4, pair_state>{{case_i, case_ii}}, oscillator, x, 0.0, 2.0,
                         0.01, observe);
  });
  CHECK_THAT(error.time(), near(std::atan(2), 1e-8));
  CHECK(error.component() == 1);
}

TEST_CASE("gaps that stay at zero or fade away raise no alarm") {
  const double h = GENERATE(0.003, 0.05, 0.09);
  for (const auto& p : {forced_problem(case_ii), decay_problem(case_ii)}) {
    number y = p.exact(0);
    const double end = ode::integrate_n_steps(stepper{case_ii}, p.system, y, 0.0, h,
                                              static_cast<std::size_t>(900 / h));
    CHECK(distance(y, p.exact(end)) < 1e-9);
  }
  number crisp = 1;
  const system_of<number> waves = [](const number& y, number& dydt, double t) {
    dydt = sin(y) * y / (2 + cos(y)) - t;
  };
  ode::integrate_n_steps(stepper{case_ii}, waves, crisp, 0.0, h / 10, 200);
  CHECK(width(crisp) == 0);
}

TEST_CASE("a blow-up is a non_finite_error at the end concerned") {
  const auto p = blow_up_problem();
  number y = p.exact(0);
  const auto error = error_of<fz::non_finite_error>(
      [&] { ode::integrate_const(stepper{}, p.system, y, 0.0, 1.0, 1e-3); });
  CHECK((error.time() > 1.0 / 3 && error.time() < 0.35));
  CHECK(error.alpha() == 0);
  CHECK(std::isfinite(y.upper(0)));
}
