#include <boost/array.hpp>
#include <boost/numeric/ublas/vector.hpp>
#include <tuple>

#include "support/state_checks.hpp"

namespace {

template <class Number, class State>
void check_controlled_on(const State& model) {
  check_decay<Number>(model, 1e-8, [](const auto& system, State& x) {
    ode::integrate_adaptive(ode::make_controlled(1e-9, 1e-9, ode::runge_kutta_dopri5<State>()),
                            fz::endpoint_system(system, case_ii), x, 0.0, 1.0, 0.1);
  });
}

template <class State>
constexpr bool gets_fuzzy_algebra =
    std::is_same_v<typename ode::algebra_dispatcher<State>::algebra_type, fz::fuzzy_algebra>;

struct cell {
  run_time_number voltage;
  std::vector<run_time_number> gates;
  static constexpr std::tuple fuzzy_members{&cell::voltage, &cell::gates};
};

// Interval arithmetic, which a stepper must not use.
[[maybe_unused]] cell operator+(const cell& a, const cell& b) {
  return {a.voltage + b.voltage, {a.gates[0] + b.gates[0]}};
}
[[maybe_unused]] cell operator*(double factor, const cell& a) {
  return {factor * a.voltage, {factor * a.gates[0]}};
}

// Runs y' = y in the voltage and y' = 2 y in the gate to t = 1.
template <class Stepper>
void check_cell(Stepper stepper) {
  const auto start = run_time_number::triangular(0.9, 1, 1.1, {0, 0.1, 1});
  const auto system = [](const cell& y, cell& dydt, double) {
    dydt.voltage = y.voltage;
    dydt.gates[0] = 2 * y.gates[0];
  };
  cell x{start, {start}};
  ode::integrate_adaptive(stepper, system, x, 0.0, 1.0, 1.0 / 256);
  CHECK(distance(x.voltage, std::exp(1) * start) < 1e-7);
  CHECK(distance(x.gates[0], std::exp(2) * start) < 1e-7);
}

} // namespace

TEST_CASE("controlled steppers take the holders that odeint has its own algebra for") {
  check_controlled_on<number>(boost::array<number, 2>());
  check_controlled_on<run_time_number>(boost::numeric::ublas::vector<run_time_number>(2));
  check_controlled_on<triangle>(std::array<std::vector<triangle>, 1>{std::vector<triangle>(2)});
  STATIC_REQUIRE(gets_fuzzy_algebra<std::array<std::array<number, 2>, 2>>);
  STATIC_REQUIRE(gets_fuzzy_algebra<boost::array<std::vector<number>, 2>>);
  STATIC_REQUIRE(!gets_fuzzy_algebra<boost::array<double, 2>>);
}

TEST_CASE("this library's steppers take Boost's holders") {
  check_own_steppers_on<number>(boost::array<number, 2>());
  check_own_steppers_on<number>(boost::numeric::ublas::vector<number>(2));
}

TEST_CASE("a struct that lists its members is a state") {
  using dopri5 = ode::runge_kutta_dopri5<cell, double, cell, double, ode::vector_space_algebra>;
  check_cell(ode::make_controlled(1e-10, 1e-10, dopri5()));
  check_cell(ode::runge_kutta_cash_karp54<cell>());
  check_cell(fz::adams_glm<4, cell>());
  check_cell(ode::make_controlled(1e-10, 1e-10, fz::adaptive_adams_glm<cell>()));

  const auto start = run_time_number::triangular(1, 2, 3);
  cell x{start, {start}};
  const auto crisp = [](const std::vector<double>&, std::vector<double>& dydt, double) {
    dydt = {1, 2};
  };
  fz::extension_stepper<cell>().do_step(crisp, x, 0.0, 1.0);
  CHECK(distance(x.gates[0], start + 2) < 1e-12);
}
