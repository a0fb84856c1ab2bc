#include "support/problems.hpp"

namespace {

// `margin` is what each method leaves at this step, or at its tolerance. Interval arithmetic in a
// stepper with a negative weight would miss by far more.
template <class Stepper>
void check_both_cases(const Stepper& stepper, double margin) {
  for (const auto which : {case_i, case_ii}) {
    const auto p = decay_problem(which);
    number y = p.exact(0);
    ode::integrate_times(stepper, fz::endpoint_system(p.system, which), y,
                         std::array{0.0, 0.5, 1.0}, 1.0 / 128, fz::validity_observer(which));
    CHECK(distance(y, p.exact(1)) < margin);
  }
}

} // namespace

TEST_CASE("odeint's steppers solve (i) and (ii) with no argument but the state") {
  check_both_cases(ode::euler<number>(), 3e-3);
  check_both_cases(ode::runge_kutta4<number>(), 1e-10);
  check_both_cases(ode::runge_kutta_cash_karp54<number>(), 1e-12);
  check_both_cases(ode::runge_kutta_dopri5<number>(), 1e-12);
  check_both_cases(ode::runge_kutta_fehlberg78<number>(), 1e-14);
  check_both_cases(ode::adams_bashforth_moulton<4, number>(), 1e-9);
  check_both_cases(ode::bulirsch_stoer<number>(1e-10, 1e-10), 1e-9);
  check_both_cases(ode::make_controlled(1e-10, 1e-10, ode::runge_kutta_cash_karp54<number>()),
                   1e-9);
  check_both_cases(ode::make_dense_output(1e-10, 1e-10, ode::runge_kutta_dopri5<number>()), 1e-9);
}

TEST_CASE("a case for each component") {
  pair_state x{number::triangular(0.9, 1, 1.1), number::triangular(-0.2, 0, 0.2)};
  const fz::endpoint_system system(oscillator, {case_i, case_ii});
  ode::integrate(system, x, 0.0, 1.0, 0.1);
  CHECK_THAT(x[0].upper(0), near(1.1 * std::cos(1) + 0.2 * std::sin(1), 1e-5));
  CHECK_THAT(x[1].lower(0), near(-0.9 * std::sin(1) - 0.2 * std::cos(1), 1e-5));
  CHECK_THROWS_AS(fz::endpoint_system(oscillator, {case_i, case_i, case_i})(x, x, 0.0),
                  std::invalid_argument);
}

TEST_CASE("validity_observer raises the errors of this library's steppers") {
  const auto run = [](const problem<>& p, double end, double dt) {
    number y = p.exact(0);
    ode::integrate_adaptive(ode::runge_kutta4<number>(), fz::endpoint_system(p.system, p.which), y,
                            0.0, end, dt, fz::validity_observer(p.which));
  };
  const auto crossed = error_of<fz::breakdown_error>([&] { run(paper_problem(case_ii), 2, 0.03); });
  CHECK_THAT(crossed.time(), near(1.02, 1e-12));
  CHECK(crossed.alpha() == 0);
  CHECK_THROWS_AS(run(paper_problem(case_ii), 1.01, 0.03), fz::breakdown_error);
  CHECK_THAT(error_of<fz::breakdown_error>([&] { run(growth_problem(case_ii), 2, 0.01); }).time(),
             near(0.55, 1e-12));
  auto backward = growth_problem(case_i);
  backward.system = decay_problem(case_i).system;
  CHECK_THAT(error_of<fz::breakdown_error>([&] { run(backward, -2, -0.01); }).time(),
             near(-0.55, 1e-12));
  CHECK_THROWS_AS(run(blow_up_problem(), 1, 0.01), fz::non_finite_error);
  CHECK_NOTHROW(run(forced_problem(case_ii), 100, 0.01));
}

TEST_CASE("odeint's controlled steppers reject a NaN step, and end at a blow-up") {
  using triple = std::array<number, 3>;
  const system_of<triple> lorenz = [](const triple& x, triple& dxdt, double) {
    dxdt = {10 * (x[1] - x[0]), 28 * x[0] - x[1] - x[0] * x[2], x[0] * x[1] - 8.0 / 3 * x[2]};
  };
  triple x{number::triangular(9.9, 10, 10.1), 1, 1};
  const auto is_finite = [](const triple& y, double) {
    REQUIRE(std::isfinite(fz::fuzzy_algebra::norm_inf(y)));
  };
  CHECK_THROWS_AS(ode::integrate(lorenz, x, 0.0, 25.0, 0.1, is_finite), ode::step_adjustment_error);

  // The stages of the first try overflow.
  const system_of<triple> cubic = [](const triple& y, triple& dydt, double) {
    dydt = {-y[0] * y[0] * y[0], 0, 0};
  };
  ode::integrate(cubic, x = {100, 0, 0}, 0.0, 10.0, 10.0, is_finite);
  CHECK_THAT(x[0].upper(0), near(1 / std::sqrt(20 + 1e-4), 1e-5));
}

TEST_CASE("the norm keeps a NaN in any end") {
  pair_state x{number::triangular(-3, 1, 2), number(1)};
  CHECK(fz::fuzzy_algebra::norm_inf(x) == 3);
  x[0].set_ends(7, 0, not_a_number);
  CHECK(std::isnan(fz::fuzzy_algebra::norm_inf(x)));
}
