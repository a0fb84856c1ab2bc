#pragma once

#include "support/problems.hpp"

// Calls visit on the corresponding numbers of two states, however they nest.
template <class State, class Other, class Visitor>
void for_each_number(State& x, Other& y, const Visitor& visit) {
  if constexpr (std::is_floating_point_v<typename State::value_type>) {
    visit(x, y);
  } else {
    auto other = y.begin();
    for (auto& part : x) {
      for_each_number(part, *other++, visit);
    }
  }
}

// Runs y' = -y under (ii) to t = 1 in each component, through integrate(system, x).
template <class Number, class State, class Integrate>
void check_decay(State x, double margin, Integrate integrate) {
  const auto p = decay_problem<Number>(case_ii);
  for_each_number(x, x, [&](Number& u, Number&) { u = p.exact(0); });
  const system_of<State> system = [](const State& y, State& dydt, double) {
    for_each_number(y, dydt, [](const Number& u, Number& slope) { slope = -u; });
  };
  integrate(system, x);
  for_each_number(x, x, [&](Number& u, Number&) { CHECK(distance(u, p.exact(1)) < margin); });
}

template <class Number, class State>
void check_stock_steppers_on(const State& model) {
  check_decay<Number>(model, 1e-9, [](const auto& system, State& x) {
    ode::integrate_n_steps(ode::runge_kutta4<State>(), fz::endpoint_system(system, case_ii), x, 0.0,
                           0.01, 100);
  });
  check_decay<Number>(model, 1e-5, [](const auto& system, State& x) {
    ode::integrate(fz::endpoint_system(system, case_ii), x, 0.0, 1.0, 0.1);
  });
}

template <class Number, class State>
void check_own_steppers_on(const State& model) {
  check_decay<Number>(model, 1e-8, [](const auto& system, State& x) {
    ode::integrate_n_steps(fz::adams_glm<4, State>{case_ii}, system, x, 0.0, 0.01, 100);
  });
  check_decay<Number>(model, 1e-8, [](const auto& system, State& x) {
    ode::integrate_n_steps(
        ode::make_dense_output(1e-9, 1e-9, fz::adaptive_adams_glm<State>{case_ii}), system, x, 0.0,
        0.25, 4);
  });
  check_decay<Number>(model, 1e-9, [](const auto&, State& x) {
    const auto crisp = [](const std::vector<double>& y, std::vector<double>& dydt, double) {
      std::transform(y.begin(), y.end(), dydt.begin(), std::negate<>());
    };
    ode::integrate_n_steps(fz::extension_stepper<State>(), crisp, x, 0.0, 0.01, 100);
  });
}
