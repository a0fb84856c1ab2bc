#include "support/orders.hpp"

namespace {

// Two implicit stages: Crouzeix's method of order 3, with irrational coefficients.
struct crouzeix_method {
  static constexpr long double g = 0.788675134594812882254574390250978728L; // 1/2 + sqrt(3)/6
  static constexpr unsigned order = 3;
  static constexpr std::array inputs{fz::input::y()};
  static constexpr fz::tableau<2, 1, long double> coefficients{
      {g, 1 - g}, {{g, 0}, {1 - 2 * g, g}}, {{1}, {1}}, {{0.5L, 0.5L}}, {{1}}};
};

// The 3-step Adams-Bashforth method on a Nordsieck vector.
struct nordsieck_method {
  static constexpr unsigned order = 3;
  static constexpr std::array inputs{fz::input::y(), fz::input::taylor(1), fz::input::taylor(2),
                                     fz::input::taylor(3)};
  static constexpr fz::tableau<1, 4> coefficients{
      {1},
      {{0}},
      {{1, 1, 1, 1}},
      {{0}, {1}, {{3, 4}}, {{1, 6}}},
      {{1, 1, 1, 1}, {0, 0, 0, 0}, {0, {-3, 4}, {-1, 2}, {3, 4}}, {0, {-1, 6}, {-1, 3}, {1, 2}}}};
};

} // namespace

TEST_CASE("shipped and user-written tableaux show their order") {
  check_order<fz::glm_stepper<fz::runge_kutta4_method, fine_number>>(1.0L / 32, 4);
  check_order<fz::glm_stepper<fz::bdf3_method, fine_number>>(1.0L / 32, 3);
  check_order<fz::glm_stepper<fz::two_step_runge_kutta4_method, fine_number>>(1.0L / 64, 4);
  check_order<fz::glm_stepper<crouzeix_method, fine_number>>(1.0L / 32, 3);
  check_order<fz::glm_stepper<nordsieck_method, fine_number>>(1.0L / 32, 3);
}

TEST_CASE("the Runge-Kutta tableau matches odeint's runge_kutta4") {
  const auto p = root_problem(case_ii);
  number ours = p.exact(0);
  number theirs = ours;
  ode::integrate_n_steps(fz::glm_stepper<fz::runge_kutta4_method, number>{case_ii}, p.system, ours,
                         0.0, 0.1, 20);
  ode::integrate_n_steps(ode::runge_kutta4<number>(), fz::endpoint_system(p.system, case_ii),
                         theirs, 0.0, 0.1, 20);
  CHECK(distance(ours, theirs) < 1e-15);
}

TEST_CASE("a method that cannot change its step restarts, and keeps its accuracy") {
  const auto p = root_problem(case_i);
  const auto error = [&](const std::vector<double>& times) {
    number y = p.exact(0);
    ode::integrate_times(fz::glm_stepper<fz::two_step_runge_kutta4_method, number>(), p.system, y,
                         times.begin(), times.end(), 0.01, ode::null_observer());
    return distance(y, p.exact(1));
  };
  CHECK(error({0, 0.123, 0.5, 0.777, 1}) < 2 * error({0, 1}));
}

TEST_CASE("an implicit stage that does not converge leaves x as it was") {
  double growth = 0;
  const system_of<double> system = [&](double y, double& dydt, double) {
    dydt = growth * (1 + y * y) - y;
  };
  fz::adams_moulton_glm<3, double> stepper;
  double y = 1;
  const double t = ode::integrate_n_steps(std::ref(stepper), system, y, 0.0, 0.01, 10);
  const double before = y;
  // The stage's equation then has no real root.
  growth = 1e4;
  CHECK_THAT(error_of<fz::convergence_error>([&] { stepper.do_step(system, y, t, 0.01); }).what(),
             mentions("shorter step"));
  CHECK(y == before);
  growth = 0;
  stepper.do_step(system, y, t, 0.01);
  CHECK_THAT(y, near(std::exp(-0.11), 1e-10));

  stepper.set_iteration(1e-15, 1);
  growth = 10;
  CHECK_THROWS_AS(stepper.do_step(system, y, 0.11, 0.01), fz::convergence_error);
  CHECK_THROWS_AS(stepper.set_iteration(0, 10), std::invalid_argument);
}
