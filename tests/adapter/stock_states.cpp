#include <deque>
#include <list>

#include "support/state_checks.hpp"

TEST_CASE("odeint's steppers take every number type in every container") {
  check_stock_steppers_on<run_time_number>(run_time_number());
  check_stock_steppers_on<triangle>(triangle());
  check_stock_steppers_on<run_time_number>(std::array<run_time_number, 2>());
  check_stock_steppers_on<number>(std::vector<number>(3));
  check_stock_steppers_on<triangle>(std::deque<triangle>(3));
  check_stock_steppers_on<run_time_number>(std::list<run_time_number>(3));
  check_stock_steppers_on<number>(std::vector<std::array<number, 2>>(2));
}

TEST_CASE("temporaries take the state's grid, and a crisp component joins it") {
  using state = std::vector<run_time_number>;
  state x{run_time_number::triangular(1, 2, 4, {0, 0.1, 1}), 0};
  const auto drain = [](const state& y, state& dydt, double) {
    dydt[0] = 0;
    dydt[1] = y[0];
  };
  ode::integrate_adaptive(ode::make_dense_output(1e-8, 1e-8, ode::runge_kutta_dopri5<state>()),
                          drain, x, 0.0, 2.0, 0.5);
  CHECK(x[1].alpha(1) == 0.1);
  CHECK(distance(x[1], 2 * x[0]) < 1e-14);
}

TEST_CASE("a derivative that the system leaves unset is zero") {
  using state = std::vector<number>;
  const number rate = number::triangular(1, 2, 3);
  state x{0, rate};
  ode::runge_kutta4<state>().do_step([](const state& y, state& dydt, double) { dydt[0] = y[1]; }, x,
                                     0.0, 2.0);
  CHECK(distance(x[0], 2 * rate) < 1e-14);
  CHECK(x[1] == rate);
}
