// The sparse Jacobians of the default flow, and their factors.

#include "support/test.hpp"

TEST_CASE("a Jacobian of any pattern is found in few calls, and its equations are solved") {
  using lanes = fz::detail::all_lanes<double>;
  using values = std::vector<lanes>;
  const std::size_t size = GENERATE(1U, 7U, 64U, 65U, 100U, 257U);
  const std::size_t in_a_row = GENERATE(0U, 1U, 3U);
  const bool has_hub = GENERATE(false, true);
  CAPTURE(size, in_a_row, has_hub);
  std::mt19937_64 random(size + in_a_row);
  const auto draw = [&] {
    return lanes::gather(
        [&](std::size_t) { return 1 + static_cast<double>(random() % 100) / 100; });
  };
  struct entry {
    std::size_t row, column;
    lanes value;
  };
  std::vector<entry> jacobian;
  for (std::size_t i = 0; i < size; ++i) {
    jacobian.push_back({i, i, -10.0 * draw()});
    for (std::size_t n = 0; n < in_a_row; ++n) {
      jacobian.push_back({i, random() % size, draw()});
    }
    if (has_hub) {
      jacobian.push_back({0, i, draw() / static_cast<double>(size)});
      jacobian.push_back({i, 0, draw()});
    }
  }
  values product;
  const auto multiply = [&](const values& x) -> const values& {
    product.assign(size, lanes(0));
    for (const entry& each : jacobian) {
      product[each.row] = product[each.row] + each.value * x[each.column];
    }
    return product;
  };
  values nudges(size);
  std::generate(nudges.begin(), nudges.end(), draw);
  std::size_t calls = 0;
  const auto change_by = [&](const std::vector<std::size_t>& moved) -> const values& {
    values x(size);
    for (const std::size_t j : moved) {
      x[j] = nudges[j];
    }
    ++calls;
    return multiply(x);
  };

  fz::detail::lane_matrix<lanes> matrix;
  REQUIRE(matrix.renew(change_by, nudges, HUGE_VAL));
  CHECK((has_hub || size < 257 || calls < size / 2));
  matrix.factor(0.5);
  values x = nudges;
  matrix.solve(x);
  multiply(x);
  double worst = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const double residual = abs(x[i] - 0.5 * product[i] - nudges[i]).largest();
    worst = residual <= worst ? worst : std::isnan(residual) ? HUGE_VAL : residual;
  }
  CHECK(worst < 1e-12);
  // Factors that take too much work are not made.
  CHECK((size < 7 || in_a_row == 0 || !matrix.renew(change_by, nudges, 1)));
}
