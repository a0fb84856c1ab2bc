#include "support/problems.hpp"

namespace {

using adaptive = fz::adaptive_adams_glm<double>;

// A forcing over one period of length 1, and its mean.
struct wave {
  const char* name;
  std::function<double(double)> at;
  double mean;
};

wave random_wave(int kind, double duty) {
  switch (kind) {
    case 0:
      return {"half-wave", [](double s) { return std::max(0.0, std::sin(2 * pi * s)); }, 1 / pi};
    case 1:
      return {"square", [](double s) { return s < 0.5 ? 1 : 0; }, 0.5};
    case 2:
      return {"pulse", [=](double s) { return s < duty ? 1 : 0; }, duty};
    case 3:
      return {"tooth", [=](double s) { return s < duty ? s / duty : 0; }, duty / 2};
    default:
      return {"bump", [=](double s) { return s < duty ? std::pow(std::sin(pi * s / duty), 2) : 0; },
              duty / 2};
  }
}

} // namespace

TEST_CASE("no period of a forcing is stepped over") {
  std::mt19937 random(30);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 600; ++trial) {
    const double duty = trial % 2 == 0 ? 0.2 : 0.2 + 0.7 * unit(random);
    const wave forcing = random_wave(trial % 5, duty);
    const double period = std::pow(10, 3 * unit(random) - 1);
    const double phase = trial % 7 == 0 ? 0 : unit(random);
    const double base = trial % 11 < 3 ? 0.25 : 0;
    const double tolerance = std::pow(10, -5 - 5 * unit(random));
    const double dt = trial % 13 == 0 ? period : period * std::pow(10, -3 * unit(random));
    const system_of<double> f = [&](double, double& dydt, double t) {
      dydt = base + forcing.at(std::fmod(t / period + phase, 1));
    };
    double y = 0;
    if (trial % 3 == 0) {
      ode::integrate_adaptive(ode::make_dense_output(tolerance, tolerance, adaptive()), f, y, 0.0,
                              30 * period, dt);
    } else {
      ode::integrate_times(ode::make_controlled(tolerance, tolerance, adaptive()), f, y,
                           std::array{0.0, 3 * period, 30 * period}, dt, ode::null_observer());
    }
    CAPTURE(trial, forcing.name, duty, period, phase, tolerance, dt);
    CHECK_THAT((y / (30 * period) - base) / forcing.mean, near(1, 0.01));
  }
}

TEST_CASE("nor where the solution has a motion of its own, or doses restart the stepper") {
  const double tolerance = GENERATE(1e-5, 1e-7, 1e-10);
  const double rate = GENERATE(0.01, 0.1, 1.0);
  const system_of<double> f = [&](double y, double& dydt, double t) {
    dydt = (std::fmod(t, 1) < 0.2 ? 1 : 0) - rate * y;
  };
  const double one_pulse = (std::exp(-0.8 * rate) - std::exp(-rate)) / rate;
  const double exact = one_pulse * std::expm1(-30 * rate) / std::expm1(-rate);
  double y = 0;
  ode::integrate_const(ode::make_controlled(tolerance, tolerance, adaptive()), f, y, 0.0, 30.0, 0.5,
                       [](double& x, double t) { x += t == 10.5 ? 1 : 0; });
  CHECK_THAT(y - std::exp(-19.5 * rate), near(exact, 1000 * tolerance));
  ode::integrate_adaptive(ode::make_dense_output(tolerance, tolerance, adaptive()), f, y = 0, 0.0,
                          30.0, 0.1);
  CHECK_THAT(y, near(exact, 1000 * tolerance));
}

TEST_CASE("short daily pulses on a slow decay, once one has been met") {
  std::mt19937 random(24);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 300; ++trial) {
    const double duty = 1.0 / 24 + 0.3 * unit(random);
    const double sigma = 1 + 2 * unit(random);
    const wave forcing =
        trial % 6 < 5
            ? random_wave(trial % 6, duty)
            : wave{"bell",
                   [=](double s) { return std::exp(-std::pow(24 * (s - 0.5) / sigma, 2) / 2); }, 0};
    const double tolerance = std::pow(10, -5 - 4 * unit(random));
    const double rate = trial % 5 == 0 ? 0 : 0.01 * unit(random);
    const system_of<double> f = [&](double y, double& dydt, double t) {
      dydt = forcing.at(std::fmod(t / 24, 1)) - rate * y;
    };
    // The midpoint rule for what one day adds.
    double daily = 0;
    for (int n = 0; n < 24'000; ++n) {
      const double s = (n + 0.5) / 24'000;
      daily += forcing.at(s) * std::exp(-24 * rate * (1 - s)) / 1000;
    }
    double exact = 1;
    for (int day = 0; day < 40; ++day) {
      exact = exact * std::exp(-24 * rate) + daily;
    }
    double y = 1;
    ode::integrate_times(ode::make_controlled(tolerance, tolerance, adaptive()), f, y,
                         std::array{0.0, 13.0, 960.0}, 0.01, ode::null_observer());
    CAPTURE(trial, forcing.name, duty, sigma, tolerance, rate);
    CHECK_THAT(y / exact, near(1, 0.01));
  }
}

TEST_CASE("a trial value outside the domain only shortens the step") {
  const number start = number::triangular(1, 2, 3);
  const double tolerance = GENERATE(1e-4, 1e-6, 1e-9);
  const auto stepper =
      ode::make_controlled(tolerance, tolerance, fz::adaptive_adams_glm<number>{case_ii});
  const auto solve = [&](const system_of<number>& f, number y, double end, double dt) {
    ode::integrate_adaptive(stepper, f, y, 0.0, end, dt);
    return y;
  };
  const auto decayed = [](double y) { return std::pow(1 / std::sqrt(y) + 50, -2); };
  CHECK(distance(solve([](const number& y, number& dydt, double) { dydt = -pow(y, 1.5); }, start,
                       100, 100),
                 with_ends([&](double a) { return std::pair(decayed(1 + a), decayed(3 - a)); })) <
        10 * tolerance);

  const auto hill = [](const auto& y, auto& dydt, double) {
    using std::pow;
    const auto p = pow(y, 2.5);
    dydt = p / (p + 200) - 4 * y;
  };
  CHECK(distance(solve(hill, start / 10, 20, 0.1), number(0)) < tolerance);
  double crisp = 0.2;
  ode::integrate_adaptive(ode::make_controlled(tolerance, tolerance, adaptive()),
                          system_of<double>(hill), crisp, 0.0, 20.0, 0.1);
  CHECK(std::abs(crisp) < tolerance);

  // The lower end reaches the edge at t = 1.
  const double edge = GENERATE(0.0, 1e6);
  const system_of<number> leaves = [&](const number& y, number& dydt, double) {
    dydt = 0 * sqrt(y - edge) - 1;
  };
  const std::string text =
      error_of<std::domain_error>([&] { solve(leaves, start + edge, 2, 0.1); }).what();
  CHECK_THAT(text, mentions("sqrt"));
  CHECK_THAT(std::stod(text.substr(text.find("at t = ") + 7)), near(1, 1e-6));
}

TEST_CASE("steps as short as the time can resolve") {
  const number k = number::triangular(1, 2, 3);
  const double tolerance = GENERATE(1e-6, 1e-10);
  const auto solve = [&](double absolute, const system_of<number>& f, number y, double from,
                         double to) {
    ode::integrate_adaptive(
        ode::make_controlled(absolute, tolerance, fz::adaptive_adams_glm<number>()), f, y, from, to,
        (to - from) / 8);
    return y;
  };
  const auto growth = [](double rate) {
    return [rate](const number& y, number& dydt, double) { dydt = rate * y; };
  };
  CHECK(distance(solve(tolerance, growth(1024), k, 1.7e9, 1.7e9 + 1.0 / 1024), std::exp(1) * k) <
        100 * tolerance);
  CHECK_THROWS_AS(solve(tolerance, growth(1e7), k, 1.7e9, 1.7e9 + 1e-5), fz::step_underflow_error);

  for (const double from : {1.0, 0.0}) {
    const auto ramp = [&](const number&, number& dydt, double t) {
      dydt = k * std::max(t - 1, 0.0);
    };
    CHECK(distance(solve(0, ramp, 0, from, 2), k / 2) < 10 * tolerance);
  }
  const auto wave = [](const number& y, number& dydt, double t) { dydt = std::sin(t - 1e8) - y; };
  CHECK(distance(solve(0, wave, 0, 1e8, 1e8 + 1),
                 number((std::sin(1) - std::cos(1) + std::exp(-1)) / 2)) < 1e-7 + 10 * tolerance);
  const auto jump = [&](const number&, number& dydt, double t) { dydt = t < 1.7e9 + 1 ? 0 : k; };
  CHECK(distance(solve(tolerance, jump, 0, 1.7e9, 1.7e9 + 2), k) < 1e-5);

  const auto pole = [](const number&, number& dydt, double t) { dydt = std::pow(std::tan(t), 2); };
  CHECK_THAT(error_of<fz::step_underflow_error>([&] { solve(tolerance, pole, 0, 0, 2); }).time(),
             near(pi / 2, 1e-6));
}
