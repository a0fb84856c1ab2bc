// Fixed implicit steps on stiff problems.

#include "support/stiff_systems.hpp"

using stiff::around, stiff::crisp, stiff::fast_decay, stiff::heat, stiff::heat_mode,
    stiff::largest_difference;

TEST_CASE("fixed steps start on a problem that turns stiff in the first of them") {
  const double h = GENERATE(0.004, 0.01, 0.4);
  crisp y{1, 0, 0};
  ode::integrate_n_steps(fz::glm_stepper<fz::bdf3_method, crisp>(),
                         system_of<crisp>(stiff::robertson()), y, 0.0, h,
                         static_cast<std::size_t>(std::lround(40 / h)));
  CHECK_THAT(y[0], near(0.715827, 1e-4));
}

TEST_CASE("a width that relaxes to a negative one is a breakdown, and no grazing contact") {
  const double forcing = GENERATE(1e-2, 1e-3, 1e-4, 1e-5);
  const double h = GENERATE(1e-4, 5e-4, 2e-3);
  CAPTURE(forcing, h);
  const system_of<run_time_number> f = [&](const auto& y, auto& dydt, double t) {
    dydt = -1000 * (y - std::cos(t) + around(0, forcing));
  };
  auto y = around(1, 0.1);
  const auto error = error_of<fz::breakdown_error>([&] {
    ode::integrate_n_steps(fz::glm_stepper<fz::bdf3_method, run_time_number>{case_ii}, f, y, 0.0, h,
                           200);
  });
  CHECK_THAT(error.time(), near(std::log(1 + 0.1 / forcing) / 1000, h));
}

TEMPLATE_TEST_CASE(
    "implicit fixed-step methods start themselves on a stiff problem, at their order", "",
    fz::bdf3_method, fz::adams_moulton_method<1>) {
  const system_of<double> f = [](double y, double& dydt, double t) {
    dydt = -1e5 * (y - std::sin(t)) + std::cos(t);
  };
  const auto error = [&](double h) {
    double y = 0;
    double largest = 0;
    ode::integrate_n_steps(fz::glm_stepper<TestType, double>(), f, y, 0.0, h,
                           static_cast<std::size_t>(std::lround(4 / h)), [&](double x, double t) {
                             largest = std::max(largest, distance(x, std::sin(t)));
                           });
    return largest;
  };
  for (const double h : {0.1, 0.05, 0.025}) {
    CHECK_THAT(std::log2(error(h) / error(h / 2)), near(TestType::order, 0.2));
  }
}

TEST_CASE("Newton's method serves their stages, and refuses to damp a growing width") {
  double y = 1;
  ode::integrate_n_steps(fz::adams_moulton_glm<1, double>(),
                         system_of<double>([](double x, double& d, double) { d = -20 * x; }), y,
                         0.0, 0.1, 5);
  CHECK_THAT(y, near(0, 1e-14));

  using bdf3 = fz::glm_stepper<fz::bdf3_method, crisp>;
  crisp x{1, 0, 0};
  ode::integrate_n_steps(bdf3(), system_of<crisp>(stiff::robertson()), x, 0.0, 5.0, 20'000);
  CHECK(stiff::error_of<stiff::robertson>(x) < 1e-4);

  bdf3 banded;
  banded.set_bandwidth(1, 1);
  x = heat_mode(2000, 0);
  ode::integrate_n_steps(banded, system_of<crisp>(heat), x, 0.0, 0.002, 50);
  CHECK(largest_difference(x, heat_mode(2000, 0.1)) < 1e-6);

  using fuzzy_bdf3 = fz::glm_stepper<fz::bdf3_method, run_time_number>;
  auto u = around(1, 0.5);
  ode::integrate_n_steps(fuzzy_bdf3{case_ii}, fast_decay, u, 0.0, 0.1, 20);
  CHECK(distance(u, run_time_number(0)) < 1e-9);
  CHECK_THAT(error_of<fz::convergence_error>([&] {
               ode::integrate_n_steps(fuzzy_bdf3{}, fast_decay, u = around(1, 0.5), 0.0, 0.1, 20);
             }).what(),
             mentions("growing width"));
}

TEMPLATE_TEST_CASE("a fixed implicit step does not leap over a breakdown", "", fz::bdf3_method,
                   fz::adams_moulton_method<1>) {
  // From `onset` on, the lower end falls as 0.9 exp(-900 t) and the upper as 1.1 exp(-1100 t).
  const double onset = GENERATE(0.0, 0.5);
  const double h = GENERATE(0.002, 0.05, 0.25);
  const system_of<run_time_number> f = [=](const auto& y, auto& dydt, double t) {
    dydt = (t > onset ? -1 : 0) * around(1000, 100) * y;
  };
  auto y = around(1, 0.1);
  const auto error = error_of<fz::breakdown_error>([&] {
    ode::integrate_const(fz::glm_stepper<TestType, run_time_number>{case_ii}, f, y, 0.0, 1.0, h);
  });
  CHECK_THAT(error.time(), near(onset + std::log(1.1 / 0.9) / 200, 3e-4));
}

namespace {

// For the system below. Under (ii) each end decays by itself, and a long step keeps them in order.
struct implicit_euler {
  template <class System>
  void do_step(System /*f*/, run_time_number& y, double /*t*/, double dt) {
    const run_time_number rate = around(1000, 100);
    for (std::size_t j = 0; j < y.levels(); ++j) {
      y.set_ends(j, y.lower(j) / (1 + dt * rate.lower(j)), y.upper(j) / (1 + dt * rate.upper(j)));
    }
  }
};

} // namespace

TEST_CASE("a user's own starter does not leap over one either") {
  using state = run_time_number;
  const auto f = [](const state& y, state& dydt, double) { dydt = -around(1000, 100) * y; };
  auto y = around(1, 0.1);
  double t = 0;
  fz::glm_stepper<fz::bdf3_method, state> stepper{case_ii};
  const auto error =
      error_of<fz::breakdown_error>([&] { stepper.initialize(implicit_euler(), f, y, t, 0.05); });
  CHECK_THAT(error.time(), near(std::log(1.1 / 0.9) / 200, 3e-4));
}

TEST_CASE("a user's starter keeps its values through a transient, unless it is unstable") {
  using state = run_time_number;
  const auto exact = [](double t) { return around(2, 1) * std::exp(-100 * t); };
  const auto f = [](const state& y, state& dydt, double) { dydt = -100 * y; };
  fz::glm_stepper<fz::bdf3_method, state> stepper{case_ii};
  state y = exact(0);
  double t = 0;
  stepper.initialize(fz::exact_starter(exact), f, y, t, 0.05);
  CHECK((stepper.is_initialized() && y == exact(t)));
  CHECK_THAT(error_of<fz::convergence_error>([&] {
               stepper.initialize(ode::runge_kutta4<state>(), f, y = exact(0), t = 0, 0.05);
             }).what(),
             mentions("starter is unstable"));
  CHECK(y == exact(0));
}

TEST_CASE("a fixed implicit step finds a breakdown that comes late in a transient") {
  // The upper ends 3 exp(-1050 t) and 2.9 exp(-1045 t) of the first two cuts cross first.
  const double h = GENERATE(0.001, 0.003, 0.01, 0.1, 1.0);
  const system_of<run_time_number> f = [](const auto& y, auto& dydt, double) {
    dydt = -around(1000, 50) * y;
  };
  auto y = around(2, 1);
  const auto error = error_of<fz::breakdown_error>([&] {
    ode::integrate_n_steps(fz::glm_stepper<fz::bdf3_method, run_time_number>{case_ii}, f, y, 0.0, h,
                           20);
  });
  CHECK_THAT(error.time(), near(std::log(3 / 2.9) / 5, 5e-4));
}
