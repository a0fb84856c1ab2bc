// What runs out, starts from nothing, or comes back from next to nothing.

#include "support/test.hpp"

namespace {

using crisp = std::vector<double>;
using state = std::vector<number>;
using implicit = fz::adaptive_bdf_glm<crisp>;

// The last component is a rate of (1, 1.5, 2).
template <class Inner>
state solved(const system_of<crisp>& f, state x, double end, std::size_t outputs) {
  x.push_back(number::triangular(1, 1.5, 2));
  ode::integrate_n_steps(fz::extension_stepper<state, Inner>(), f, x, 0.0,
                         end / static_cast<double>(outputs), outputs);
  return x;
}

} // namespace

TEMPLATE_TEST_CASE("a substrate is not used up twice", "", void, implicit) {
  const double constant = GENERATE(1e-8, 1e-10, 0.);
  const auto f = [&](const crisp& y, crisp& dydt, double) {
    dydt[1] = constant > 0 ? y[2] * y[0] / (constant + y[0]) : y[0] > 0 ? y[2] : 0;
    dydt[0] = -dydt[1];
  };
  const state x = solved<TestType>(f, {1, 0}, 5, 10);
  CHECK(distance(x[0], number(0)) < 1e-9);
  CHECK(distance(x[1], number(1)) < 1e-9);
}

TEMPLATE_TEST_CASE("an empty tank fills again, and a supply starts on a condition", "", void,
                   implicit) {
  const auto tank = [](const crisp& y, crisp& dydt, double t) {
    dydt[0] = (t > 6 ? 1 : 0) - y[1] * std::sqrt(y[0]);
  };
  const state full = solved<TestType>(tank, {1}, 50, 10);
  CHECK(distance(full[0], 1 / (full[1] * full[1])) < 1e-6);

  const double size = GENERATE(1., 1e6, 1e20);
  const auto supply = [&](const crisp& y, crisp& dydt, double) {
    dydt = {-y[2] * y[0], (y[0] < 0.1 ? size : 0) - y[1], 0};
  };
  const state x = solved<TestType>(supply, {1, 0}, 5, 5);
  CHECK(distance(x[1] / size, 1 - exp(std::log(10) / x[2] - 5)) < 1e-6);
}

TEST_CASE("a decay that grows again is right, or refused") {
  const auto f = [](const crisp& y, crisp& dydt, double t) {
    dydt[0] = (t < 5 ? -20 : 20) * y[1] * y[0];
  };
  CHECK(distance(solved<void>(f, {1}, 10, 2)[0], number(1)) < 1e-5);
  CHECK_THROWS_WITH(solved<implicit>(f, {1}, 10, 2), mentions("grows again"));
}

TEST_CASE("a stiff model needs no stepper named") {
  const auto robertson = [](const crisp& y, crisp& dydt, double) {
    dydt[0] = 1e4 * y[1] * y[2] - 0.04 * y[3] * y[0];
    dydt[2] = 3e7 * y[1] * y[1];
    dydt[1] = -dydt[0] - dydt[2];
  };
  const double end = GENERATE(40., 1e11);
  const state x = solved<void>(robertson, {1, 0, 0}, end, 2);
  const state named = solved<implicit>(robertson, {1, 0, 0}, end, 2);
  for (std::size_t k = 0; k < 2; ++k) {
    CHECK(distance(x[k], named[k]) < 1e-4 * width(x[k]));
  }
  // The test set's values, for the lowest rate.
  CHECK_THAT(x[0].upper(0) / (end == 40 ? 0.7158270687 : 2.083340150e-8), near(1, 1e-6));
}
