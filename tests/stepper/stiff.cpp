#include "support/stiff_systems.hpp"

namespace {

using stiff::around, stiff::crisp, stiff::fast_decay, stiff::heat, stiff::heat_mode,
    stiff::largest_difference;
using bdf = fz::adaptive_bdf_glm<crisp>;
using fuzzy_bdf = fz::adaptive_bdf_glm<run_time_number>;

// Returns the calls.
template <class Stepper, class State>
std::size_t solve(const Stepper& stepper, double absolute, double relative,
                  const system_of<State>& f, State& x, double end) {
  std::size_t calls = 0;
  ode::integrate_adaptive(ode::make_controlled(absolute, relative, stepper), counted(f, calls), x,
                          0.0, end, 1e-3);
  return calls;
}

} // namespace

TEMPLATE_TEST_CASE("it takes at most 1.2 times CVODE's calls, for an error no larger", "",
                   stiff::robertson, stiff::hires, stiff::van_der_pol) {
  crisp x(TestType::start.begin(), TestType::start.end());
  const std::size_t calls =
      solve<bdf, crisp>({}, TestType::absolute, 1e-6, TestType(), x, TestType::end);
  CHECK(static_cast<double>(calls) <= 1.2 * TestType::cvode_calls);
  CHECK(stiff::error_of<TestType>(x) <= TestType::cvode_error);

  bdf given;
  given.set_jacobian([](const crisp& y, auto& m, double t) { TestType::jacobian(y, m, t); });
  x.assign(TestType::start.begin(), TestType::start.end());
  solve<bdf, crisp>(given, TestType::absolute, 1e-6, TestType(), x, TestType::end);
  CHECK(stiff::error_of<TestType>(x) <= TestType::cvode_error);
}

TEST_CASE("the calls do not grow with the levels") {
  const system_of<run_time_number> f = [](const auto& y, auto& dydt, double t) {
    dydt = -1000 * (y - std::cos(t));
  };
  for (const std::size_t levels : {2U, 101U}) {
    auto y = around(2, 1, levels);
    CHECK(solve(fuzzy_bdf{case_ii}, 1e-6, 1e-6, f, y, 10) < 800);
    CHECK(distance(y, run_time_number((1e6 * std::cos(10) + 1e3 * std::sin(10)) / (1e6 + 1))) <
          1e-6);
  }
}

TEST_CASE("a growing width is followed, however narrow, and a crisp cut stays crisp") {
  const double spread = GENERATE(0.1, 1e-9);
  auto y = around(1, spread);
  solve(fuzzy_bdf{}, 1e-6, 1e-6, fast_decay, y, 0.03);
  CHECK_THAT(width(y) / (2 * spread * std::exp(30)), near(1, 0.01));
  CHECK(width(y, 1) == 0);

  using state = std::vector<number>;
  state x{1, number::triangular(0, 1, 2), 3};
  const system_of<state> f = [](const state& u, state& dudt, double t) {
    dudt = {-1000 * (u[0] - std::cos(t)) + u[2], 3000 * u[0], 500 * u[0] - 700 * u[2]};
  };
  CHECK(solve(fz::adaptive_bdf_glm<state>(), 1e-6, 1e-6, f, x, 10) < 1500);
  CHECK((width(x[0]) == 0 && width(x[2]) == 0));
  CHECK_THAT(width(x[1]), near(2, 1e-8));
}

TEST_CASE("a long step does not leap over a breakdown") {
  // Half the width is 1.001 exp(-1000 t) - 0.001; or it is at rest until t = 5.
  const double onset = GENERATE(0.0, 5.0);
  const system_of<run_time_number> f = [&](const auto& y, auto& dydt, double t) {
    dydt = -1000 * (y - std::cos(t)) + (t >= onset ? around(0, 1) : 0);
  };
  auto y = around(1, 1);
  CHECK_THAT(error_of<fz::breakdown_error>([&] {
               solve(fuzzy_bdf{case_ii}, 1e-6, 1e-6, f, y, 10);
             }).time(),
             near(onset > 0 ? onset : std::log(1001) / 1000, 1e-5));
}

TEST_CASE("switching, dense output, kinks, and a grid that comes late") {
  const auto p = switching_paper();
  number y = p.exact(0);
  ode::integrate_const(
      ode::make_dense_output(1e-9, 1e-9, fz::adaptive_bdf_glm<number>{case_ii, switch_over}),
      p.system, y, 0.0, 2.0, 1.0 / 64,
      [&](const number& x, double t) { REQUIRE(distance(x, p.exact(t)) < 1e-7); });

  const epidemic model;
  auto x = model.start;
  solve<fz::adaptive_bdf_glm<epidemic::state>, epidemic::state>({}, 5e-10, 5e-10, model, x, 5);
  CHECK(epidemic::error_at_5(x) < 1e-7);

  run_time_number z = 1;
  solve<fuzzy_bdf, run_time_number>(
      {}, 1e-8, 1e-8, [](const auto&, auto& dzdt, double t) { dzdt = t < 1 ? 0 : around(2, 1, 5); },
      z, 2);
  CHECK(distance(z, around(3, 1, 5)) < 1e-6);
}

TEST_CASE("forcings, domains and far starts are served as by the Adams stepper") {
  const auto run = [](const system_of<double>& f, double y, double from, double to) {
    ode::integrate_adaptive(ode::make_controlled(1e-8, 1e-8, fz::adaptive_bdf_glm<double>()), f, y,
                            from, to, (to - from) / 300);
    return y;
  };
  CHECK_THAT(
      run([](double, double& d, double t) { d = std::max(0.0, std::sin(2 * pi * t)); }, 0, 0, 30),
      near(30 / pi, 1e-4));
  CHECK_THAT(
      run([](double, double& d, double t) { d = std::fmod(t + 0.5, 1) < 0.2 ? 1 : 0; }, 0, 0, 30),
      near(6, 1e-4));
  CHECK_THAT(run([](double y, double& d, double) { d = std::pow(y, 2.5) - 4 * y; }, 0.2, 0, 20),
             near(0, 1e-8));
  CHECK_THAT(run([](double y, double& d, double) { d = 1024 * y; }, 1, 1.7e9, 1.7e9 + 1.0 / 1024),
             near(std::exp(1), 1e-5));
  CHECK_THAT(error_of<fz::step_underflow_error>([&] {
               run([](double y, double& d, double) { d = y * y; }, 1, 0, 2);
             }).time(),
             near(1, 1e-5));
}

TEST_CASE("a band costs calls that do not grow with the size, and a wrong one no accuracy") {
  const auto run = [](std::size_t cells, std::size_t width) {
    bdf stepper;
    stepper.set_bandwidth(width, width);
    crisp u = heat_mode(cells, 0);
    const std::size_t calls = solve<bdf, crisp>(stepper, 1e-6, 1e-6, heat, u, 0.1);
    CHECK(largest_difference(u, heat_mode(cells, 0.1)) < 2e-5);
    return calls;
  };
  CHECK(run(20'000, 1) < 2 * run(100, 1));
  CHECK(run(30, 1'000'000) < 200);
  CHECK(run(50, 0) < 2 * run(50, 1));

  // A Jacobian that is far too stiff makes every change of Newton's method small.
  bdf misled;
  misled.set_jacobian([](const crisp&, bdf::matrix_type& m, double) { m(0, 0) = -1e8; });
  crisp y{1};
  solve<bdf, crisp>(
      misled, 1e-6, 1e-6, [](const crisp& x, crisp& d, double) { d[0] = -x[0]; }, y, 1);
  CHECK_THAT(y[0], near(std::exp(-1), 1e-5));

  crisp huge(3'000'000);
  CHECK_THAT(
      error_of<std::length_error>([&] { solve<bdf, crisp>({}, 1e-6, 1e-6, heat, huge, 1); }).what(),
      mentions("set_bandwidth"));
}

TEST_CASE("a Jacobian does not outlive the stiffness that it stands for") {
  const double tolerance = GENERATE(1e-3, 1e-4, 1e-6, 1e-8);
  const double resistance = GENERATE(1.0, 0.01);
  CAPTURE(tolerance, resistance);
  // A capacitor leaks away once its switch has opened.
  crisp v{0};
  solve<bdf, crisp>(
      {}, tolerance, tolerance,
      [&](const crisp& x, crisp& d, double t) {
        d[0] = (t < 1 ? 1e6 * (5 - x[0]) / resistance : 0) - x[0];
      },
      v, 3);
  CHECK_THAT(v[0], near(5 * std::exp(-2), 100 * tolerance));

  // A rectifier holds the peak of its source, less the leak since then.
  for (const bool is_ideal : {true, false}) {
    const auto rectifier = [&](const crisp& x, crisp& d, double t) {
      const double drop = 5 * std::sin(t) - x[0];
      d[0] = (is_ideal ? std::max(drop, 0.0) * 1e2 / resistance : 1e-11 * std::exp(drop / 0.026)) -
             x[0] / 30;
    };
    crisp expected{0};
    ode::integrate_adaptive(ode::make_controlled(1e-10, 1e-10, ode::runge_kutta_dopri5<crisp>()),
                            rectifier, expected, 0.0, 2.0, 1e-3);
    v = {0};
    solve<bdf, crisp>({}, tolerance, tolerance, rectifier, v, 4);
    CHECK_THAT(v[0], near(expected[0] * std::exp(-2.0 / 30), 50 * (1 + 5) * tolerance));
  }
}

TEST_CASE("a singular matrix shortens the step") {
  bdf stepper(1e9, 1e9);
  stepper.set_jacobian([](const crisp&, auto& m, double) { m(0, 0) = 64; });
  crisp y{1};
  double t = 0;
  double dt = 1;
  const system_of<crisp> f = [](const crisp& x, crisp& d, double) { d[0] = 64 * x[0]; };
  // The first step is 1/64, at which 1 - 64 dt vanishes.
  while (stepper.try_step(f, y, t, dt) == ode::fail) {
  }
  CHECK((t == 1.0 / 256 && std::isfinite(y[0])));
}

TEST_CASE("the Adams stepper tells a stiff problem from others") {
  const auto is_stiff = [](const system_of<crisp>& f, crisp x, double end) {
    fz::adaptive_adams_glm<crisp> stepper;
    ode::integrate_adaptive(std::ref(stepper), f, x, 0.0, end, 1e-3);
    return stepper.is_stiff();
  };
  CHECK(is_stiff(stiff::robertson(), {1, 0, 0}, 10));
  CHECK(is_stiff(heat, heat_mode(50, 0), 0.2));
  CHECK_FALSE(is_stiff([](const crisp& x, crisp& d, double) { d = {x[1], -x[0]}; }, {1, 0}, 300));

  crisp x{1, 0, 0};
  CHECK_THAT(error_of<ode::no_progress_error>([&] {
               ode::integrate_times(fz::adaptive_adams_glm<crisp>(),
                                    system_of<crisp>(stiff::robertson()), x, crisp{0, 1e5}, 1e-3,
                                    ode::null_observer(), ode::max_step_checker());
             }).what(),
             mentions("adaptive_bdf_glm"));
}

TEST_CASE("a substrate that runs out is not carried across the pole of its rate") {
  const double half_saturation = GENERATE(1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7);
  const double tolerance = GENERATE(1e-2, 1e-3, 1e-4, 1e-6);
  const system_of<crisp> f = [=](const crisp& x, crisp& dxdt, double) {
    dxdt[1] = x[0] / (half_saturation + x[0]);
    dxdt[0] = -dxdt[1];
  };
  crisp x{1, 0};
  solve(bdf(), half_saturation / 100, tolerance, f, x, 10);
  CHECK(largest_difference(x, {0, 1}) < half_saturation / 100 + tolerance);
}

TEST_CASE("a band that is too narrow is widened") {
  const std::size_t reach = GENERATE(1U, 20U);
  const auto run = [&](std::size_t width, crisp& u) {
    constexpr std::size_t cells = 400;
    const system_of<crisp> ring = [&](const crisp& y, crisp& dydt, double) {
      for (std::size_t k = 0; k < cells; ++k) {
        dydt[k] = 16e4 * (y[(k + reach) % cells] - 2 * y[k] + y[(k + cells - 1) % cells]);
      }
    };
    u = heat_mode(cells, 0);
    bdf stepper;
    stepper.set_bandwidth(width, width);
    return solve(stepper, 1e-6, 1e-6, ring, u, 0.1);
  };
  crisp banded;
  crisp dense;
  CHECK(run(1, banded) < run(400, dense) + 100);
  CHECK(largest_difference(banded, dense) < 1e-5);
}

TEST_CASE("a band that is too narrow spoils nothing, whatever the units") {
  const crisp units{1e20, 1e-20, 1, 1e10, 1e-10, 1e5, 1e-15, 1e15};
  const auto scaled = [&](crisp y, auto by) {
    std::transform(y.begin(), y.end(), units.begin(), y.begin(), by);
    return y;
  };
  const system_of<crisp> f = [&](const crisp& y, crisp& dydt, double t) {
    stiff::hires()(scaled(y, std::divides<>()), dydt, t);
    dydt = scaled(dydt, std::multiplies<>());
  };
  const double tolerance = GENERATE(1e-3, 1e-7);
  bdf stepper;
  stepper.set_bandwidth(1, 1);
  stepper.set_abs_errors(scaled(crisp(8, 1e-4 * tolerance), std::multiplies<>()));
  crisp x = scaled({stiff::hires::start.begin(), stiff::hires::start.end()}, std::multiplies<>());
  CHECK(solve(stepper, 1, tolerance, f, x, stiff::hires::end) < 1500);
  x = scaled(x, std::divides<>());
  CHECK(stiff::error_of<stiff::hires>(x) < 100 * tolerance);
  CHECK_THAT(x[6] + x[7], near(0.0057, 1e-12));
}

TEST_CASE("linear invariants are kept") {
  for (const double tolerance : {1e-3, 1e-4, 1e-6, 1e-8}) {
    for (const double absolute : {tolerance, 1e-10}) {
      crisp x{1, 0, 0};
      solve<bdf, crisp>({}, absolute, tolerance, stiff::robertson(), x, 40);
      CHECK_THAT(x[0] + x[1] + x[2], near(1, 1e-10));
      x.assign(stiff::hires::start.begin(), stiff::hires::start.end());
      solve<bdf, crisp>({}, absolute, tolerance, stiff::hires(), x, stiff::hires::end);
      CHECK_THAT(x[6] + x[7], near(0.0057, 1e-13));
    }
  }
  // Enright, Hull and Lindberg's E5, whose late values rest on y2 - y3 - y4 = 0.
  crisp y{1.76e-3, 0, 0, 0};
  solve<bdf, crisp>(
      {}, 1.11e-24, 1e-7,
      [](const crisp& x, crisp& d, double) {
        const double a = 7.89e-10 * x[0];
        const double b = 1.1e7 * x[0] * x[2];
        d[0] = -a - b;
        d[1] = a - 1.13e9 * x[1] * x[2];
        d[3] = b - 1130 * x[3];
        d[2] = d[1] - d[3];
      },
      y, 1e13);
  CHECK_THAT(y[1], near(8.868e-23, 2 * 1.11e-24));
}

TEST_CASE("a jump of the system costs no accuracy") {
  const double tolerance = GENERATE(1e-4, 1e-6, 1e-8);
  const double max_dt = GENERATE(0.1, 0.25, 0.3);
  crisp y{0};
  const system_of<crisp> f = [](const crisp& x, crisp& d, double t) {
    d[0] = (3 <= t && t < 5 ? 50 : 0) - 0.2 * x[0];
  };
  ode::integrate_adaptive(bdf(tolerance, tolerance, max_dt), f, y, 0.0, 24.0, 1e-3);
  CHECK_THAT(y[0], near(250 * (std::exp(-3.8) - std::exp(-4.2)), 20 * tolerance));
}

TEMPLATE_TEST_CASE("each component may have its own absolute tolerance", "", bdf,
                   fz::adaptive_adams_glm<crisp>) {
  const system_of<crisp> f = [](const crisp& x, crisp& d, double t) {
    d = {0, -x[1] * (2 + std::cos(9 * t))};
  };
  TestType stepper;
  stepper.set_abs_errors({1e3, 1e-22});
  crisp y{1e9, 1e-12};
  ode::integrate_const(ode::make_dense_output(1.0, 1e-9, stepper), f, y, 0.0, 2.0, 1.0);
  CHECK_THAT(1e12 * y[1], near(std::exp(-4 - std::sin(18) / 9), 1e-8));

  CHECK_THROWS_WITH(stepper.set_abs_errors(crisp{1, -1}), mentions("component 1 is -1"));
  y = {1, 2, 3};
  CHECK_THROWS_WITH(ode::integrate_adaptive(stepper, f, y, 0.0, 1.0, 0.1),
                    mentions("2 tolerances for 3 components"));
  CHECK(y == crisp{1, 2, 3});
}
