#include "support/problems.hpp"

namespace {

using crisp = std::vector<double>;
using state = std::vector<number>;
using stepper_type = fz::extension_stepper<state>;

stepper_type solve(const system_of<crisp>& system, state& x, double h, std::size_t steps,
                   const fz::extension_options& options = {}) {
  stepper_type stepper(options);
  ode::integrate_n_steps(std::ref(stepper), system, x, 0.0, h, steps, [](const state& y, double) {
    REQUIRE(std::all_of(y.begin(), y.end(), [](const number& u) { return is_fuzzy_number(u, 0); }));
  });
  return stepper;
}

// The range of a closed form over the cuts of p, from dense samples.
number sampled(const std::function<double(double)>& f, const number& p) {
  return with_ends([&](double a) {
    std::pair range(HUGE_VAL, -HUGE_VAL);
    for (int n = 0; n <= 20'000; ++n) {
      const double value = f(p.cut(a).lower() + width(p, a) * n / 20'000);
      range = {std::min(range.first, value), std::max(range.second, value)};
    }
    return range;
  });
}

void swing(const crisp& x, crisp& dxdt, double /*t*/) {
  dxdt[0] = x[1];
  dxdt[1] = -x[2] * x[2] * x[0];
}

void infect(const crisp& x, crisp& dxdt, double /*t*/) {
  dxdt = {-x[3] * x[0] * x[1], x[3] * x[0] * x[1] - x[4] * x[1], x[4] * x[1], 0, 0};
}

} // namespace

TEST_CASE("the logistic equation, by the extension principle and under (i) with the exact range") {
  const auto rate = [](double y) { return 0.2 * y * (1 - y / 100); };
  const number start = number::triangular(6, 10, 14);
  const auto exact = [&](double t) {
    return sampled([t](double c) { return 100 / (1 + (100 / c - 1) * std::exp(-t / 5)); }, start);
  };

  number y = start;
  ode::integrate_n_steps(
      fz::extension_stepper<number>(), [&](double x, double& dxdt, double) { dxdt = rate(x); }, y,
      0.0, 0.05, 400);
  CHECK(distance(y, exact(20)) < 1e-7);

  const auto under_i = [&](const system_of<number>& system) {
    number x = start;
    ode::integrate_n_steps(fz::adams_glm<4, number>(), system, x, 0.0, 0.01, 900);
    return distance(x, exact(9));
  };
  CHECK(under_i([&](const number& x, number& dxdt, double) { dxdt = fz::image(rate, x); }) < 1e-8);
  CHECK(under_i([](const number& x, number& dxdt, double) { dxdt = 0.2 * x * (1 - x / 100); }) > 1);
}

TEST_CASE("an extreme inside the cut of a parameter") {
  using one = std::array<double, 1>;
  const number p = number::triangular(0, 0.7, 2);
  const auto system = [](const one& y, one& dydt, double, double q, double shift) {
    dydt[0] = -(q - shift) * (q - shift) * y[0];
  };
  number y = 1;
  ode::integrate_adaptive(fz::extension_stepper<number>(), fz::with_parameters(system, p, 1.0), y,
                          0.0, 3.005, 0.01);
  CHECK(distance(y, sampled([](double q) { return std::exp(-(q - 1) * (q - 1) * 3.005); }, p)) <
        1e-7);
  CHECK_THAT(y.upper(7), near(1, 1e-9));
}

TEST_CASE("an oscillator with an uncertain frequency over four periods") {
  const number frequency = number::triangular(0.9, 1, 1.15);
  state x{1, 0, frequency};
  const auto stepper = solve(swing, x, 0.25, 100);
  CHECK(distance(x[0], sampled([](double w) { return std::cos(25 * w); }, frequency)) < 1e-6);
  CHECK(distance(x[1], sampled([](double w) { return -w * std::sin(25 * w); }, frequency)) < 1e-6);
  CHECK(distance(x[2], frequency) < 1e-14);
  CHECK(stepper.trajectories() < 1000);
}

TEST_CASE("extremes inside the cuts of two inputs, along a slanted ridge") {
  // The height is 1 at (0.3, 0.3) alone, and the core (0, 0) lies on the ridge.
  state x{0, number::triangular(-1, 0, 1), number::triangular(-1, 0, 1)};
  solve(
      [](const crisp& y, crisp& dydt, double) {
        dydt[0] = std::exp(-5 * std::pow(y[1] - y[2], 2) - 0.02 * std::pow(y[1] + y[2] - 0.6, 2));
      },
      x, 1, 1);
  CHECK_THAT(x[0].upper(0), near(1, 1e-6));
  CHECK_THAT(x[0].upper(6), near(1, 1e-6));
  CHECK_THAT(x[0].upper(9), near(std::exp(-0.02 * 0.16), 1e-6));

  // Nothing changes along either axis through the core.
  x[0] = 0;
  solve([](const crisp& y, crisp& dydt,
           double) { dydt[0] = std::pow(std::sin(pi * y[1]) * std::sin(pi * y[2]), 2); },
        x, 1, 1);
  CHECK_THAT(x[0].upper(0), near(1, 1e-6));
}

TEST_CASE("the epidemic is within 1e-4 of its width from a grid of crisp solutions") {
  const epidemic model;
  const state start{model.start[0], model.start[1], 0, model.b, model.g};
  state x = start;
  const auto stepper = solve(infect, x, 0.1, 100);
  CHECK(stepper.trajectories() < 20 * 20 * 20 * 20 * 10 / 100);
  for (const std::size_t j : {0U, 5U, 9U}) {
    crisp least(3, HUGE_VAL);
    crisp most(3, -HUGE_VAL);
    for (int point = 0; point < 625; ++point) {
      crisp y(5);
      int digits = point;
      for (const std::size_t k : {0U, 1U, 3U, 4U}) {
        y[k] = start[k].lower(j) + (start[k].upper(j) - start[k].lower(j)) * (digits % 5) / 4;
        digits /= 5;
      }
      ode::integrate_n_steps(ode::runge_kutta_fehlberg78<crisp>(), infect, y, 0.0, 0.5, 20);
      for (std::size_t k = 0; k < 3; ++k) {
        least[k] = std::min(least[k], y[k]);
        most[k] = std::max(most[k], y[k]);
      }
    }
    for (std::size_t k = 0; k < 3; ++k) {
      CHECK_THAT(x[k].lower(j), near(least[k], 1e-4 * (most[k] - least[k])));
      CHECK_THAT(x[k].upper(j), near(most[k], 1e-4 * (most[k] - least[k])));
      CHECK(stepper.error_estimate(k) <= 1e-6 * width(x[k]) * 1.01);
    }
  }
}

TEST_CASE("kinks and fronts: the estimate covers the error, and monotone solutions are exact") {
  const number p = number::triangular(-1, 0.2, 1.5);
  state x{0, p};
  const system_of<crisp> kink = [](const crisp& y, crisp& dydt, double) {
    dydt[0] = std::abs(y[1]);
  };
  const auto stepper = solve(kink, x, 1, 1);
  CHECK(distance(x[0], abs(p)) <= stepper.error_estimate());
  CHECK(stepper.error_estimate() < 1e-5);

  // No descent gets to the bottom of so sharp a cusp.
  const system_of<crisp> cusp = [](const crisp& y, crisp& dydt, double) {
    dydt[0] = std::pow(std::abs(y[1] - 0.1), 0.1);
  };
  x[0] = 0;
  CHECK_THAT(error_of<fz::budget_error>([&] {
               solve(cusp, x, 1, 1, {1e-6, 1e-5, 10'000});
             }).what(),
             mentions("error_limit"));
  CHECK(x[0] == number(0));
  const double estimate = solve(cusp, x, 1, 1).error_estimate();
  CHECK(x[0].lower(0) <= estimate);

  x = {p / 2};
  solve([](const crisp& y, crisp& dydt, double) { dydt[0] = y[0] - std::pow(y[0], 3); }, x, 0.02,
        300);
  CHECK(
      distance(x[0],
               sampled([](double c) { return c / std::sqrt(c * c + (1 - c * c) * std::exp(-12)); },
                       p / 2)) < 1e-7);
}

TEST_CASE("crisp inputs cost nothing, and only a budget that the user sets refuses fuzzy ones") {
  std::size_t calls = 0;
  const auto mixing = counted<crisp>(
      [](const crisp& y, crisp& dydt, double) {
        dydt[0] = std::accumulate(y.begin() + 1, y.end(), 1.0, std::multiplies<>());
      },
      calls);
  state x(40, 1);
  CHECK(solve(mixing, x, 0.5, 2).trajectories() == 1);

  const number u = number::triangular(0.5, 1, 2);
  x.assign(7, u);
  x[0] = 0;
  solve(mixing, x, 0.5, 2);
  CHECK(distance(x[0], pow(u, 6)) < 1e-10);

  x.assign(70, u);
  calls = 0;
  CHECK_THAT(error_of<fz::budget_error>([&] {
               solve(mixing, x, 0.5, 2, {1e-6, 1e-3, 100});
             }).what(),
             mentions("70 fuzzy inputs") && mentions("max_trajectories is 100"));
  CHECK(calls == 0);
  x.assign(70, number::triangular(0.99, 1, 1.02));
  const number expected = x[0] + pow(x[0], 69);
  CHECK(solve(mixing, x, 0.5, 2, {1e-6, 1e-3, 2000}).trajectories() <= 2000);
  CHECK(distance(x[0], expected) < 1e-10);
}

TEST_CASE("a trajectory that blows up is an error") {
  state x{number::triangular(1, 2, 3)};
  const bool is_monotone = GENERATE(true, false);
  x.push_back(is_monotone ? 0 : number::triangular(-0.3, 0, 0.3));
  const auto error = error_of<fz::non_finite_error>([&] {
    solve([](const crisp& y, crisp& dydt, double) { dydt[0] = y[0] * y[0] * (1 + y[1] * y[1]); }, x,
          0.002, 500, {1e-6, 1e-3, 300});
  });
  CHECK((error.time() > 0.3 && error.time() < 0.345));
  CHECK((error.component() == 0 && error.alpha() == 0));
  CHECK(is_fuzzy_number(x[0]));
}

TEST_CASE("doses and uneven outputs keep the dependence on the inputs; other edits start afresh") {
  const number k = number::triangular(0.1, 0.5, 3);
  const auto system =
      fz::with_parameters([](double y, double& dydt, double t,
                             double rate) { dydt = t < 0.3 ? 0 : rate * (1 - rate * y); },
                          k);
  const auto crisp_run = [&](double rate, const auto& drive) {
    double y = 0;
    drive(
        ode::runge_kutta4_classic<double>(),
        [&](double x, double& dxdt, double t) { dxdt = t < 0.3 ? 0 : rate * (1 - rate * x); }, y);
    return y;
  };
  const auto drive = [](auto stepper, auto f, auto& y) {
    const std::vector<double> times{0, 0.5, 0.625, 1};
    ode::integrate_times(stepper, f, y, times, 0.05,
                         [](auto& x, double t) { x += t == 0.5 ? 0.25 : 0; });
  };
  number y = 0;
  using by_runge_kutta = fz::extension_stepper<number, ode::runge_kutta4_classic<double>>;
  by_runge_kutta stepper;
  drive(std::ref(stepper), system, y);
  CHECK(distance(y, sampled([&](double rate) { return crisp_run(rate, drive); }, k)) < 1e-7);

  y *= 2;
  number fresh = y;
  stepper.do_step(system, y, 1.0, 0.05);
  by_runge_kutta().do_step(system, fresh, 1.0, 0.05);
  CHECK(y == fresh);
}

TEST_CASE("run-time levels, and another crisp stepper") {
  using one = std::array<double, 1>;
  const auto k = run_time_number::trapezoidal(1, 2, 3, 4, {0, 0.9, 1});
  const auto system = fz::with_parameters(
      [](const one& y, one& dydt, double, double rate) { dydt[0] = -rate * y[0]; }, k);
  std::array<run_time_number, 1> y{1};
  ode::integrate_const(fz::extension_stepper<decltype(y), ode::runge_kutta_dopri5<one>>(), system,
                       y, 0.0, 1.0, 1.0 / 64);
  CHECK(y[0].alpha(1) == 0.9);
  CHECK(distance(y[0], exp(-k)) < 1e-9);
}
