#include "shared.hpp"
#include "support/problems.hpp"

TEST_CASE("translation units with different -march flags share numbers and steppers") {
  CHECK(native_layout() == LAYOUT_OF_TYPES);

  const auto p = decay_problem(case_ii);
  linked_stepper stepper{case_ii};
  number y = p.exact(0);
  for (int n = 0; n < 100; n += 2) {
    stepper.do_step(p.system, y, n * 0.01, 0.01);
    native_step(stepper, y, (n + 1) * 0.01, 0.01);
  }
  CHECK(distance(y, p.exact(1)) < 1e-8);

  const auto u = run_time_number::triangular(-1, 2, 3);
  CHECK(native_square(u) == u * u);
}
