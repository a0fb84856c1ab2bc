#include "support/extension_models.hpp"
#include "support/problems.hpp"

// The larger models of extension_models.hpp are checked by the benchmark.

namespace {

using crisp = std::vector<double>;
using state = std::vector<number>;
using stepper_type = fz::extension_stepper<state>;
using models::about;

// Fuzzy parameters are the last components.
stepper_type solve(const system_of<crisp>& f, state& x, double end, std::size_t outputs = 50) {
  stepper_type stepper;
  ode::integrate_n_steps(std::ref(stepper), f, x, 0.0, end / static_cast<double>(outputs), outputs);
  return stepper;
}

void check_support(const number& u, double lower, double upper, double share) {
  CHECK_THAT(u.lower(0), near(lower, share * (upper - lower)));
  CHECK_THAT(u.upper(0), near(upper, share * (upper - lower)));
}

} // namespace

TEST_CASE("an epidemic near its threshold, in vector lanes") {
  CHECK(models::threshold().solve() < 1e-5);
}

TEST_CASE("a long decay stays positive and accurate at both ends") {
  state x{about(10, 1), about(2, 1)};
  solve([](const crisp& y, crisp& dydt, double) { dydt[0] = -y[1] * y[0]; }, x, 40);
  CHECK_THAT(x[0].lower(0) / (9 * std::exp(-120)), near(1, 1e-5));
  CHECK_THAT(x[0].upper(0) / (11 * std::exp(-40)), near(1, 1e-5));
}

TEST_CASE("outputs may lie further apart than a stable step") {
  state x{0, number::triangular(10, 20, 28)};
  const system_of<crisp> f = [](const crisp& y, crisp& dydt, double) {
    dydt[0] = -y[1] * (y[0] - 1);
  };
  solve(f, x, 5);
  CHECK(distance(x[0], number(1)) < 1e-8);

  // A named method takes the driver's steps, and the estimate tells what they cost.
  x[0] = 0;
  fz::extension_stepper<state, ode::runge_kutta4<crisp>> named;
  ode::integrate_n_steps(std::ref(named), f, x, 0.0, 0.1, 50);
  CHECK(x[0].lower(0) < -2);
  CHECK(named.error_estimate(0) > 3);
}

TEST_CASE("jumps at uncertain times") {
  state x{100, 0, number::triangular(0.25, 0.5, 1)};
  solve(
      [](const crisp& y, crisp& dydt, double t) {
        dydt[0] = t < y[2] ? 0 : -y[0];
        dydt[1] = -dydt[0] - 0.2 * y[1];
      },
      x, 6);
  check_support(x[1], 39.1817486, 45.1426868, 1e-5);

  const auto epidemic = [](double contact, double recovery) {
    return [=](const crisp& y, crisp& dydt, double) {
      dydt[0] = -contact * y[0] * y[1];
      dydt[1] = contact * y[0] * y[1] - recovery * y[1];
    };
  };
  const auto in_two_pieces = [&](double day, double recovery) {
    crisp y{1, 1e-4};
    const auto stepper = ode::make_controlled(1e-13, 1e-11, ode::runge_kutta_fehlberg78<crisp>());
    ode::integrate_adaptive(stepper, epidemic(0.4, recovery), y, 0.0, day, 0.1);
    ode::integrate_adaptive(stepper, epidemic(0.08, recovery), y, day, 50.0, 0.1);
    return y[1];
  };
  x = {1, 1e-4, about(25, 5), about(0.1, 0.02)};
  solve([&](const crisp& y, crisp& dydt,
            double t) { epidemic(t < y[2] ? 0.4 : 0.08, y[3])(y, dydt, t); },
        x, 50);
  check_support(x[1], in_two_pieces(20, 0.12), in_two_pieces(30, 0.08), 1e-5);
}

TEST_CASE("a narrow resonance in a flat response is found") {
  const auto damage = [](double w, double damping) {
    return std::max(0.0, 1 / std::hypot(1 - w * w, damping * w) - 0.6 / damping) / 100;
  };
  // The second is narrower than the spacing of the first samples.
  for (const double damping : {0.04, 0.001}) {
    state x{0, number::triangular(0.2, 0.7, 3)};
    solve([&](const crisp& y, crisp& dydt, double) { dydt[0] = damage(y[1], damping); }, x, 1, 5);
    check_support(x[0], 0, damage(std::sqrt(1 - damping * damping / 2), damping), 1e-5);
  }
}

TEST_CASE("a maximum on a ridge between three kinks") {
  state x{0, about(0.5, 0.3), number::triangular(0.6, 1, 1.6), about(1, 0.2), about(0.5, 0.1)};
  solve(
      [](const crisp& y, crisp& dydt, double) {
        dydt[0] = std::min({y[1] * y[2], (1 - y[1]) * y[3], y[4] * (2 - y[2])});
      },
      x, 1, 1);
  // All three equal g, where g = (1 - g / 1.2) (2 - g / 0.6).
  CHECK_THAT(x[0].upper(0), near(1.56 - std::sqrt(1.56 * 1.56 - 1.44), 1e-6));
}

TEST_CASE("inputs that interact in pairs give the best corner, or an estimate that covers it") {
  constexpr std::size_t inputs = 12;
  const auto energy = [](const crisp& y) {
    double sum = 0;
    for (std::size_t i = 0; i < inputs; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        sum += (static_cast<double>((i * i * 7 + j * 13) % 11) - 5) * y[i] * y[j];
      }
    }
    return sum;
  };
  using coarse = fz::fuzzy_number<double, 3>;
  std::vector<coarse> x(inputs + 1);
  for (std::size_t i = 0; i < inputs; ++i) {
    x[i] = coarse::triangular(-1, 0.1 * static_cast<double>(i % 3), 1);
  }
  fz::extension_stepper<decltype(x), ode::euler<crisp>> stepper;
  stepper.do_step([&](const crisp& y, crisp& dydt, double) { dydt[inputs] = energy(y); }, x, 0.0,
                  1.0);
  for (const std::size_t level : {0U, 1U}) {
    crisp values;
    for (unsigned corner = 0; corner < 1U << inputs; ++corner) {
      crisp y(inputs);
      for (std::size_t i = 0; i < inputs; ++i) {
        y[i] = (corner >> i) % 2 == 0 ? x[i].lower(level) : x[i].upper(level);
      }
      values.push_back(energy(y));
    }
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    CHECK_THAT(x[inputs].lower(level), near(*least, stepper.error_estimate(inputs)));
    CHECK_THAT(x[inputs].upper(level), near(*most, stepper.error_estimate(inputs)));
  }
}

TEST_CASE("a thermostat holds its level, and a tiny component keeps its accuracy") {
  state x{10, about(0.15, 0.05)};
  const auto stepper = solve([](const crisp& y, crisp& dydt,
                                double) { dydt[0] = (y[0] < 20 ? 5 : 0) - y[1] * (y[0] - 5); },
                             x, 5, 1);
  CHECK(distance(x[0], number(20)) < std::min(0.1, 2 * stepper.error_estimate(0)));

  x = {1e9, 1e-12, about(3, 1)};
  solve([](const crisp& y, crisp& dydt, double) { dydt[1] = -y[2] * y[1]; }, x, 10, 1);
  CHECK_THAT(x[1].upper(0) / (1e-12 * std::exp(-20)), near(1, 1e-5));
}

TEST_CASE("dry friction slides, and a stiff problem needs no hint") {
  state x{about(2, 1)};
  const auto stepper =
      solve([](const crisp& y, crisp& dydt, double) { dydt[0] = y[0] > 0 ? -1 : 1; }, x, 2, 4);
  CHECK(distance(x[0], max(about(0, 1), 0)) < 0.02);
  CHECK(stepper.error_estimate() < 0.05);

  number y = about(2, 1);
  const auto stiff = [](double u, double& dudt, double t) { dudt = -1e9 * (u - std::cos(t)); };
  fz::extension_stepper<number>().do_step(stiff, y, 0.0, 1.0);
  CHECK(distance(y, number(std::cos(1))) < 1e-7);
  y = about(2, 1);
  fz::extension_stepper<number, fz::adaptive_bdf_glm<double>> implicit;
  ode::integrate_n_steps(std::ref(implicit), stiff, y, 0.0, 0.25, 4);
  CHECK(distance(y, number(std::cos(1))) <= std::min(implicit.error_estimate(), 1e-7));
}

TEST_CASE(
    "no sampled trajectory of a random smooth model leaves the cuts by more than the estimate") {
  std::mt19937 random(13);
  const auto uniform = [&](double a, double b) {
    return std::uniform_real_distribution(a, b)(random);
  };
  for (int trial = 0; trial < 6; ++trial) {
    CAPTURE(trial);
    std::array<double, 8> c{};
    std::generate(c.begin(), c.end(), [&] { return uniform(-2, 2); });
    const system_of<crisp> f = [&](const crisp& y, crisp& dydt, double t) {
      dydt[0] = c[0] * y[1] + c[1] * std::sin(y[2] * y[0] + c[2] * t) - 0.1 * y[0];
      dydt[1] = c[3] * y[0] + c[4] * std::cos(c[5] * y[1] + y[3]) - y[1] * y[1] * y[1] / 4;
    };
    state start;
    for (int k = 0; k < 4; ++k) {
      start.push_back(about(uniform(-1, 1), (k + trial) % 5 == 0 ? 0 : uniform(0.1, 1)));
    }
    state x = start;
    const auto stepper = solve(f, x, 2, 2);
    for (int sample = 0; sample < 300; ++sample) {
      const auto level = static_cast<std::size_t>(sample % 3 * 4);
      crisp y;
      for (const number& u : start) {
        y.push_back(std::clamp(uniform(-0.5, 1.5), 0.0, 1.0) * (u.upper(level) - u.lower(level)) +
                    u.lower(level));
      }
      ode::integrate_n_steps(ode::runge_kutta_fehlberg78<crisp>(), f, y, 0.0, 0.05, 40);
      for (const std::size_t k : {0U, 1U}) {
        REQUIRE(std::max(x[k].lower(level) - y[k], y[k] - x[k].upper(level)) <=
                stepper.error_estimate(k));
        REQUIRE(stepper.error_estimate(k) < 1e-4 * width(x[k]));
      }
    }
  }
}
