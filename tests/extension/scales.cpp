// Components that are empty, far smaller than others, or gone.

#include "support/test.hpp"

namespace {

using crisp = std::vector<double>;
using state = std::vector<number>;
using by_default = fz::extension_stepper<state>;
using by_bdf = fz::extension_stepper<state, fz::adaptive_bdf_glm<crisp>>;

// Fuzzy parameters are the last components. Returns the calls.
template <class Stepper>
std::size_t solve(const system_of<crisp>& f, state& x, double dt, std::size_t outputs) {
  std::size_t calls = 0;
  ode::integrate_n_steps(Stepper(), counted(f, calls), x, 0.0, dt, outputs);
  return calls;
}

} // namespace

TEMPLATE_TEST_CASE("a supply starts into an empty component", "", by_default, by_bdf) {
  const number k = number::triangular(0.1, 0.15, 0.2);
  state x{0, k};
  solve<TestType>(
      [](const crisp& y, crisp& d, double t) { d[0] = (t >= 2 ? 50 : 0) - y[1] * y[0]; }, x, 1, 8);
  CHECK(distance(x[0], fz::image([](double c) { return 50 * (1 - std::exp(-6 * c)) / c; }, k)) <
        1e-4);
}

TEMPLATE_TEST_CASE("a trace species is accurate beside a huge one, and so is its product", "",
                   by_default, by_bdf) {
  const number k = number::triangular(4e-20, 8e-20, 12e-20);
  state x{2.5e19, 1000, 0, k};
  solve<TestType>(
      [](const crisp& y, crisp& d, double) {
        d[1] = -y[3] * y[0] * y[1];
        d[2] = 1e-30 * y[1] * y[1];
      },
      x, 2, 1);
  CHECK(distance(x[1], 1000 * exp(-5e19 * k)) < 2e-4);
  CHECK(distance(1e24 * x[2], fz::image([](double c) { return (1 - std::exp(-4 * c)) / (2 * c); },
                                        2.5e19 * k)) < 1e-6);
}

TEMPLATE_TEST_CASE("a component that is only rounding does not stall the steps", "", by_default,
                   by_bdf) {
  const number k = number::triangular(1, 2, 3);
  state x{1, GENERATE(0.0, 1e-17), k};
  const std::size_t calls = solve<TestType>(
      [](const crisp& y, crisp& d, double t) {
        d[0] = -y[2] * y[0];
        d[1] = (y[0] + 0.7) * 0.3 - y[0] * 0.3 - 0.21 + std::pow(std::sin(t), 2) +
               std::pow(std::cos(t), 2) - 1;
      },
      x, 1, 2);
  CHECK(distance(x[0], exp(-2 * k)) < 1e-6);
  CHECK(distance(x[1], number(0)) < 1e-13);
  CHECK(calls < 20'000'000);
}

TEMPLATE_TEST_CASE("a substance runs out under a root", "", by_default, by_bdf) {
  const number k = number::triangular(1, 2, 3);
  state x{4, k};
  solve<TestType>([](const crisp& y, crisp& d, double) { d[0] = -y[1] * std::sqrt(y[0]); }, x, 1,
                  3);
  CHECK(distance(x[0], square(max(2 - 1.5 * k, 0))) < 1e-6);

  x = {4, k};
  CHECK_THROWS_AS(
      solve<TestType>([](const crisp& y, crisp& d, double) { d[0] = -y[1] - std::sqrt(y[0]); }, x,
                      1, 3),
      fz::non_finite_error);
}

TEMPLATE_TEST_CASE("what has decayed to underflow stays gone, and costs no search", "", by_default,
                   by_bdf) {
  const number a = number::triangular(5, 8, 10);
  const number k = number::triangular(0.1, 0.15, 0.2);
  std::size_t calls = 0;
  const auto tablet = fz::with_parameters(
      [&](const crisp& y, crisp& d, double, double in, double out) {
        ++calls;
        d = {-in * y[0], in * y[0] - out * y[1]};
      },
      a, k);
  constexpr bool is_relative = std::is_same_v<TestType, by_default>;
  state x{100, 0};
  ode::integrate_n_steps(TestType(), tablet, x, 0.0, 24.0, 14, [](const state& y, double t) {
    CHECK(distance(y[0], number(0)) <= 101 * std::exp(-5 * t) + (is_relative ? 0 : 1e-11));
  });
  CHECK_THAT(x[1].upper(0), near(100 * 5 / 4.9 * std::exp(-33.6), is_relative ? 1e-18 : 1e-11));
  CHECK(calls < 200'000'000);
}
