#include <boost/multiprecision/cpp_dec_float.hpp>
#include <deque>
#include <list>

#include "support/state_checks.hpp"

TEST_CASE("the steppers take every number type in every container") {
  check_own_steppers_on<run_time_number>(std::array<run_time_number, 2>());
  check_own_steppers_on<triangle>(std::list<triangle>(3));
  check_own_steppers_on<number>(std::deque<std::vector<number>>(2, std::vector<number>(2)));
}

TEST_CASE("float numbers step with double times") {
  using single = fz::fuzzy_number<float, 11>;
  const auto system = [](const single& y, single& dydt, double) { dydt = -y; };
  single y = single::triangular(1, 2, 3);
  ode::integrate_n_steps(fz::adams_glm<4, single>{case_ii}, system, y, 0.0, 0.01, 100);
  CHECK_THAT(static_cast<double>(y.upper(0)), near(3 * std::exp(-1), 2e-6));
  ode::integrate_adaptive(fz::adaptive_adams_glm<single>{case_ii}, system, y, 1.0, 2.0, 0.1);
  CHECK_THAT(static_cast<double>(y.upper(0)), near(3 * std::exp(-2), 1e-5));
}

using crisp_array = std::array<double, 2>;

TEMPLATE_TEST_CASE("on crisp states it is odeint's adams_bashforth", "", crisp_array,
                   std::vector<double>) {
  using algebra = typename ode::algebra_dispatcher<TestType>::algebra_type;
  const auto system = [](const TestType& x, TestType& dxdt, double t) {
    dxdt = {x[1], std::cos(t) - std::sin(x[0])};
  };
  TestType ours{1, 0};
  TestType theirs = ours;
  ode::integrate_n_steps(fz::adams_glm<4, TestType>(), system, ours, 0.0, 0.05, 100);
  ode::adams_bashforth<4, TestType, double, TestType, double, algebra, ode::default_operations,
                       ode::initially_resizer, ode::runge_kutta4<TestType>>
      peer;
  ode::integrate_n_steps(std::ref(peer), system, theirs, 0.0, 0.05, 100);
  CHECK_THAT(ours[0], near(theirs[0], 1e-13));

  TestType x{1, 0};
  ode::integrate_adaptive(
      fz::adaptive_adams_glm<TestType>(),
      [](const TestType& y, TestType& dydt, double) {
        dydt = {y[1], -y[0]};
      },
      x, 0.0, 1.0, 0.1);
  CHECK_THAT(x[0], near(std::cos(1), 1e-5));
}

TEST_CASE("multiprecision values keep their digits") {
  using wide = boost::multiprecision::cpp_dec_float_50;
  const system_of<wide, wide> system = [](const wide& y, wide& dydt, const wide&) { dydt = -y; };
  wide y = 1;
  ode::integrate_n_steps(fz::adams_glm<8, wide>(), system, y, wide(0), wide(1) / 2000, 2000);
  CHECK(static_cast<double>(abs(y - exp(wide(-1)))) < 1e-27);
  ode::integrate_adaptive(
      ode::make_controlled(wide(1e-25), wide(1e-25), fz::adaptive_adams_glm<wide>()), system, y,
      wide(1), wide(2), wide(0.1));
  CHECK(static_cast<double>(abs(y - exp(wide(-2)))) < 1e-24);
}

TEST_CASE("the members of odeint's adams_bashforth") {
  using stepper_type =
      fz::adams_glm<4, number, double, number, double, fz::fuzzy_algebra, fz::fuzzy_operations,
                    ode::always_resizer, ode::runge_kutta_dopri5<number>>;
  STATIC_REQUIRE((stepper_type::steps == 4 && stepper_type::order_value == 4));
  STATIC_REQUIRE(std::is_same_v<stepper_type::state_type, number>);
  STATIC_REQUIRE(std::is_same_v<stepper_type::time_type, double>);
  stepper_type stepper{case_ii};
  STATIC_REQUIRE(std::is_same_v<decltype(stepper.algebra()), fz::fuzzy_algebra&>);
  CHECK(stepper.initializing_stepper().order() == 5);

  const auto p = decay_problem(case_ii);
  number y = p.exact(0);
  double t = 0;
  stepper.adjust_size(y);
  stepper.initialize(p.system, y, t, 0.125);
  CHECK((t == 0.375 && stepper.is_initialized()));
  CHECK(distance(y, p.exact(t)) < 1e-8);

  // Euler's method, under (ii) too.
  y = p.exact(t = 0);
  stepper.initialize(ode::euler<number>(), p.system, y, t, 0.125);
  CHECK(distance(y, std::pow(0.875, 3) * p.exact(0)) < 1e-15);
  std::size_t calls = 0;
  ode::integrate_n_steps(stepper, counted(p.system, calls), y, t, 0.125, 10);
  CHECK(calls == 10);
}

TEST_CASE("step_storage holds the past derivatives, and takes changes") {
  using stepper_type = fz::adams_glm<2, double>;
  STATIC_REQUIRE(stepper_type::initializing_stepper_type::order_value == 4);
  const auto system = [](double, double& dydt, double t) { dydt = t; };
  stepper_type stepper;
  double y = 0;
  ode::integrate_n_steps(std::ref(stepper), system, y, 0.0, 1.0, 4);
  CHECK(std::as_const(stepper).step_storage()[0].m_v == 3);

  stepper.step_storage()[0].m_v = 5;
  stepper_type copy;
  const double* const place = &copy.step_storage()[0].m_v;
  copy = stepper;
  CHECK((place == &copy.step_storage()[0].m_v && *place == 5));
  copy.do_step(system, y, 4.0, 1.0);
  CHECK(y == 8 + 1.5 * 4 - 0.5 * 5);
}

TEST_CASE("a system may leave a derivative unset, and x may be another range") {
  using state = std::vector<double>;
  const auto system = [](const state& x, state& dxdt, double) { dxdt[0] = x[1]; };
  std::array<double, 2> x{0, 3};
  ode::integrate_n_steps(fz::adams_glm<3, state>(), system, x, 0.0, 0.125, 16);
  CHECK_THAT(x[0], near(6, 1e-14));
  CHECK(x[1] == 3);
}
