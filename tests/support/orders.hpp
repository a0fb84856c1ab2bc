#pragma once

#include "support/problems.hpp"

// High orders reach the rounding of a double too soon.
using fine_number = fz::fuzzy_number<long double, 2>;

// Self-started, under (i) and (ii), on a linear and a nonlinear problem, with steps h and h / 2.
// The nonlinear one may need a longer step to stay clear of rounding.
template <class Stepper>
void check_order(long double linear_h, int order, long double nonlinear_h = 0) {
  for (const auto which : {case_i, case_ii}) {
    for (const auto& p : {paper_problem<fine_number>(which), root_problem<fine_number>(which)}) {
      const Stepper stepper{which, keep_going};
      const long double h = p.name == "root" ? std::max(linear_h, nonlinear_h) : linear_h;
      const auto largest_error = [&](long double dt) {
        double largest = 0;
        fine_number y = p.exact(0);
        const std::function<void(const fine_number&, long double)> observe =
            [&](const fine_number& x, long double t) {
              largest = std::max(largest, distance(x, p.exact(t)));
            };
        ode::integrate_const(stepper, p.system, y, 0.0L, 3.0L, dt, observe);
        return largest;
      };
      CAPTURE(order, which, p.name);
      CHECK(stepper.order() == order);
      CHECK_THAT(std::log2(largest_error(h) / largest_error(h / 2)), near(order, 0.3));
    }
  }
}
