#include "support/problems.hpp"

namespace {

using bashforth = fz::adams_glm<4, number>;
using adaptive = fz::adaptive_adams_glm<number>;
using observer = std::function<void(const number&, double)>;

void require_fuzzy(const number& y, double /*t*/) {
  REQUIRE(is_fuzzy_number(y, 0));
  REQUIRE(number::from_function([&](double alpha) { return y.cut(alpha); }) == y);
}

// Takes (system, y, end), and checks every state that it shows.
using solver = std::function<void(const system_of<number>&, number&, double)>;

// Fixed and adaptive steppers, each set up by `prepare`.
template <class Prepare>
std::vector<solver> solvers(Prepare prepare, std::initializer_list<double> steps,
                            std::initializer_list<double> tolerances) {
  std::vector<solver> all;
  const auto add = [&](auto stepper, double dt) {
    all.emplace_back([=](const system_of<number>& f, number& y, double end) {
      ode::integrate_adaptive(stepper, f, y, 0.0, end, dt, observer(require_fuzzy));
    });
  };
  for (const double dt : steps) {
    add(prepare(bashforth()), dt);
    add(prepare(fz::adams_pece_glm<2, number>()), dt / 4);
  }
  for (const double tolerance : tolerances) {
    add(ode::make_controlled(tolerance, tolerance, prepare(adaptive())), 0.1);
    const auto dense = ode::make_dense_output(tolerance, tolerance, prepare(adaptive()));
    add(dense, 0.1);
    all.emplace_back([=](const system_of<number>& f, number& y, double end) {
      ode::integrate_n_steps(dense, f, y, 0.0, end / 256, 256, observer(require_fuzzy));
    });
  }
  return all;
}

auto by_rule(const std::function<double(double)>& rule) {
  return [rule](auto stepper) {
    stepper.switch_by([rule](const number&, double t) { return rule(t); });
    return stepper;
  };
}

const auto under_ii = [](auto stepper) {
  stepper.set_cases(case_ii);
  return stepper;
};

const system_of<number> settling = [](const number& y, number& dydt, double) { dydt = 1 - y; };

// y' = K - y under (ii), where y is twice as wide as K, breaks down at ln 3.
template <class Stepper>
double time_of_breakdown(const Stepper& stepper, std::size_t levels, double spread, double dt) {
  using state = typename Stepper::state_type;
  using real = typename state::value_type;
  const auto around = [&](double r) {
    return state::triangular(real(300 - r), 300, real(300 + r), fz::alpha_grid(levels));
  };
  const system_of<state> f = [k = around(spread / 2)](const state& y, state& dydt, double) {
    dydt = k - y;
  };
  state y = around(spread);
  const auto error =
      error_of<fz::breakdown_error>([&] { ode::integrate_adaptive(stepper, f, y, 0.0, 10.0, dt); });
  CHECK(is_fuzzy_number(y, 0));
  return error.time();
}

} // namespace

TEST_CASE("a width that has decayed into noise is shown as a fuzzy number") {
  for (const solver& solve : solvers(under_ii, {0.01, 0.2}, {1e-3, 1e-6, 1e-10})) {
    number y = number::triangular(0.5, 1.3, 1.7);
    solve(settling, y, 60);
    CHECK(distance(y, number(1)) < 1e-2);
  }
}

TEST_CASE("a width that decays far below the tolerance grows back to its true size") {
  const number start = number::triangular(0.5, 1, 1.5);
  for (const solver& solve :
       solvers(by_rule([](double t) { return t - 25; }), {0.02}, {1e-6, 1e-9})) {
    number y = start;
    solve(settling, y, 50);
    CHECK(distance(y, start) < 0.005);
    // Around zero, no rounding stops the decay.
    solve([](const number& x, number& dxdt, double) { dxdt = -3 * x; }, y = start - 1, 50);
    CHECK(distance(y, start - 1) < 0.005);
  }
}

TEST_CASE("truncation error reverses no cut where width can only grow") {
  const number k = number::triangular(-1, 0, 1);
  number y = 0;
  // One sample of the pulse has the weights 55, -59, 37 and -9.
  ode::integrate_n_steps(
      bashforth(),
      [&](const number&, number& dydt, double t) { dydt = std::abs(t - 1) < 0.05 ? k : 0; }, y, 0.0,
      0.1, 20, require_fuzzy);
  CHECK(width(y) > 0);
}

TEST_CASE("the time of a breakdown does not depend on the number of levels") {
  const std::size_t levels = GENERATE(2U, 11U, 101U, 1001U);
  CAPTURE(levels);
  using single = fz::fuzzy_number<float>;
  for (const double dt : {0.1, 0.01, 0.001}) {
    CHECK_THAT(
        time_of_breakdown(fz::adaptive_adams_glm<run_time_number>{case_ii}, levels, 1e-3, dt),
        near(std::log(3), 1e-3));
    CHECK_THAT(time_of_breakdown(fz::adams_glm<4, run_time_number>{case_ii}, levels, 1e-3, dt),
               near(std::log(3), 1e-4));
    CHECK_THAT(time_of_breakdown(fz::adams_glm<4, single>{case_ii}, levels, 0.4, dt),
               near(std::log(3), 0.01));
    CHECK_THAT(time_of_breakdown(fz::adaptive_adams_glm<single>{case_ii}, levels, 0.4, dt),
               near(std::log(3), 0.02));
  }
}

TEST_CASE("nor on a width far below the tolerance, or a centre far above it") {
  CHECK_THAT(time_of_breakdown(fz::adaptive_adams_glm<run_time_number>{case_ii}, 11, 1e-7, 0.1),
             near(std::log(3), 0.005));
  const number k = number::triangular(-1, 0, 1);
  number y = k + 1000;
  const auto f = [&](const number&, number& dydt, double t) {
    dydt = 2.02 * std::max(0.0, 1 - t) * k;
  };
  CHECK_THAT(error_of<fz::breakdown_error>([&] {
               ode::integrate_adaptive(adaptive{case_ii}, f, y, 0.0, 3.0, 0.1);
             }).time(),
             near(1 - std::sqrt(1 / 101.0), 1e-3));
}

TEST_CASE("the first gap to close gives the time, though another ends the step deeper") {
  // The lower side is upright at t = 0.52, and the upper one at 0.55.
  number y = number::trapezoidal(-1.52, -1, 1, 6.5);
  const auto error = error_of<fz::breakdown_error>([&] {
    ode::integrate_const(bashforth{case_ii}, constant_rate(number::triangular(-10, 0, 1)), y, 0.0,
                         1.0, 0.1);
  });
  CHECK_THAT(error.time(), near(0.52, 1e-12));
}

TEST_CASE("ends that are out of order by more than noise in all are no fuzzy number") {
  auto u = fz::fuzzy_number<float, 101>(300);
  for (std::size_t j = 0; j < u.levels(); ++j) {
    u.set_ends(j, 300.2F - 0.2F * u.alpha(j), 299.8F + 0.2F * u.alpha(j));
  }
  CHECK_FALSE(is_fuzzy_number(u));

  number y = with_ends([](double a) { return std::pair(2 - a, a); });
  CHECK_THAT(
      error_of<fz::breakdown_error>([&] { bashforth().do_step(settling, y, 0.0, 0.1); }).what(),
      mentions("[2, 0]"));
  CHECK(y.lower(0) == 2);
}

TEST_CASE("a width that only touches zero is no breakdown") {
  const number k = number::triangular(1, 2, 3);
  const double from = GENERATE(1.0, 0.0);
  const auto check = [&](const std::vector<solver>& all, const std::function<double(double)>& rate,
                         const number& start, double end, const number& exact) {
    for (std::size_t n = 0; n < all.size(); ++n) {
      CAPTURE(from, n, end);
      number y = start;
      CHECK_NOTHROW(
          all[n]([&](const number&, number& dydt, double t) { dydt = rate(t) * k; }, y, end));
      CHECK(distance(y, exact) < 0.02);
    }
  };
  const auto sine = [](double t) { return std::sin(t); };
  const auto by_sine = solvers(by_rule(sine), {0.1, 0.01, pi / 100}, {1e-4, 1e-6, 1e-8, 1e-11});
  check(by_sine, sine, from, 7 * pi, from + 2 * k);
  check(
      by_sine, [](double t) { return std::pow(std::sin(t), 3); }, from, 5 * pi, from + 4 * k / 3);
  // It closes at full speed, as the rule turns.
  check(
      by_sine, [](double t) { return 2 + std::cos(t); }, from, 3 * pi, from + 8 * pi + 2 * pi * k);
  // Without a rule, it closes for good.
  check(
      solvers(under_ii, {0.1, 0.01}, {1e-4, 1e-7, 1e-10}),
      [](double t) { return t < pi ? -std::sin(t) : 0; }, from + 2 * k, 5, from);
}

TEST_CASE("one that passes zero only a little is") {
  const number k = number::triangular(-1, 0, 1);
  // Half the width is 0.999 + cos t.
  for (const solver& solve : solvers(under_ii, {0.01}, {1e-6, 1e-9})) {
    number y = 1.999 * k;
    const auto error = error_of<fz::breakdown_error>([&] {
      solve([&](const number&, number& dydt, double t) { dydt = std::sin(t) * k; }, y, 3.14);
    });
    CHECK_THAT(error.time(), near(std::acos(-0.999), 0.003));
  }
}
