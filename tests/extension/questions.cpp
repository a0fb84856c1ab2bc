#include "support/problems.hpp"

namespace {

using state = std::array<number, 3>;
using stepper_type = fz::extension_stepper<state>;

const number rate = number::triangular(0.5, 1, 2);
const number amount = number::triangular(0.9, 1, 1.2);

// A goes into B, and B out at the rate 3.
const fz::generic_system chain(
    [](const auto& x, auto& dxdt, double, const auto& k, double out, const auto&) {
      dxdt = {-k[0] * x[0], k[0] * x[0] - out * x[1], out * x[1]};
    },
    std::vector<number>{rate}, 3.0, amount);
const auto dose = [](auto& x, const auto&, double, double size) { x[0] += size; };
const auto total = [](const auto& x, double, const auto&...) { return x[0] + x[1] + x[2]; };
const auto middle = [](const auto& x, double, const auto&...) { return x[1]; };

double peak_time(double k) {
  return std::log(3 / k) / (3 - k);
}
double height(double k, double t) {
  return k / (3 - k) * (std::exp(-k * t) - std::exp(-3 * t));
}

} // namespace

TEST_CASE("doses from a shared parameter, a total, a peak between outputs, and their witnesses") {
  stepper_type stepper;
  state x{};
  CHECK_THAT(error_of<std::logic_error>([&] { stepper.range_of(chain, total); }).what(),
             mentions("std::ref"));
  stepper.apply(chain, x, 0, dose);
  CHECK(x[0] == amount);
  ode::integrate_n_steps(std::ref(stepper), chain, x, 0.0, 1.0, 2);
  CHECK(distance(stepper.range_of(chain, total), amount) < 1e-12);
  CHECK(width(x[0] + x[1] + x[2]) > 2 * width(amount));

  const auto peak = stepper.peak_of(chain, middle);
  CHECK(distance(peak.value, amount * fz::image([](double k) { return height(k, peak_time(k)); },
                                                rate)) < 1e-8);
  CHECK(distance(peak.time, fz::image(peak_time, rate)) < 1e-5);
  CHECK(peak.witness.upper.parameters == std::vector{2.0, 3.0, 1.2});

  const auto [least, most] = stepper.witness(0, 5);
  CHECK(least.parameters == std::vector{1.5, 3.0, amount.lower(5)});
  CHECK(most.start == std::vector{0.0, 0.0, 0.0});
  CHECK(stepper.witness_of(chain, total).lower.parameters[2] == 0.9);
  CHECK_THROWS_AS(stepper.witness(3), std::out_of_range);

  // The same size again: independent doses would be wider.
  stepper.apply(chain, x, 2, [](auto& y, const auto&, double, double size) { y[2] -= size; });
  stepper.do_step(chain, x, 2.0, 1.0);
  CHECK(distance(stepper.range_of(chain, total), number(0)) < 1e-12);
  CHECK(distance(stepper.peak_of(chain, total).value, amount) < 1e-12);
}

TEST_CASE("a failed edit or step leaves the run as it was") {
  stepper_type stepper;
  state x{1, 0, 0};
  stepper.do_step(chain, x, 0.0, 1.0);
  const state before = x;
  const auto spoil = [](auto& y, const auto& k, double, double) { y[1] = std::log(1.9 - k[0]); };
  const auto error = error_of<fz::non_finite_error>([&] { stepper.apply(chain, x, 1, spoil); });
  CHECK((error.component() == 1 && error.time() == 1));
  CHECK(x == before);
  CHECK_THROWS_AS(stepper.range_of(
                      chain, [](const auto& y, double, const auto&...) { return std::log(-y[0]); }),
                  std::domain_error);
  stepper.do_step(chain, x, 1.0, 1.0);
  CHECK(distance(x[0], exp(-2 * rate)) < 1e-8);
}

TEST_CASE("setting a component to a crisp value keeps the run") {
  const auto f = fz::with_parameters(
      [](const std::vector<double>& y, std::vector<double>& dydt, double, double k) {
        dydt = {-k * y[0], k * y[0], y[0]};
      },
      rate);
  state x{1, 0, 0};
  ode::integrate_n_steps(stepper_type(), f, x, 0.0, 0.2, 50, [](state& y, double t) {
    if (t == 1) {
      y[2] = 0;
    }
  });
  CHECK(distance(x[1], 1 - exp(-10 * rate)) < 1e-8);
  CHECK(distance(x[2], fz::image([](double k) { return (std::exp(-k) - std::exp(-10 * k)) / k; },
                                 rate)) < 1e-8);
}

TEST_CASE("a generic system in float, and on a controlled stepper of odeint's") {
  const auto decay = [](const auto& y, auto& dydt, double, const auto& k) {
    dydt = -max(k, 1) * abs(y);
  };
  using single = fz::triangular_number<float>;
  single u = 1;
  fz::extension_stepper<single>().do_step(fz::generic_system(decay, single::triangular(0.5F, 1, 2)),
                                          u, 0.0, 1.0);
  CHECK_THAT(u.lower(0), near(std::exp(-2), 1e-5));

  const auto controlled = ode::make_controlled(1e-10, 1e-10, ode::runge_kutta_dopri5<double>());
  number y = 1;
  fz::extension_stepper<number, std::decay_t<decltype(controlled)>> stepper({}, controlled);
  ode::integrate_n_steps(std::ref(stepper), fz::generic_system(decay, rate), y, 0.0, 0.5, 2);
  CHECK(distance(y, exp(-max(rate, 1))) <= stepper.error_estimate());
  CHECK(distance(y, exp(-max(rate, 1))) < 1e-9);
}

TEST_CASE("a peak's quantity has a say in where it is sought") {
  const number k = number::triangular(0.001, 0.002, 0.003);
  const fz::generic_system decay(
      [](const auto& y, auto& dydt, double, const auto& c) { dydt = -c * y; }, k);
  fz::extension_stepper<number> stepper;
  number y = 100;
  ode::integrate_n_steps(std::ref(stepper), decay, y, 0.0, 1.0, 720);
  const auto check = [&](const std::function<double(double, double, double)>& g,
                         const number& expected) {
    CAPTURE(expected);
    CHECK(distance(stepper.peak_of(decay, g).value, expected) < 1e-4);
  };
  check([](double x, double t, double) { return 300 <= t && t <= 304 ? x : 0; },
        100 * exp(-300 * k));
  check([](double x, double, double) { return std::exp(-std::pow((x - 70) / 0.2, 2)); }, 1);
  // It is zero at every output.
  check(
      [](double, double t, double) { return std::sin(2 * pi * t) * (t > 500 && t < 503 ? 1 : 0); },
      1);
}

TEST_CASE("a run goes on when a crisp parameter changes") {
  using pair = std::array<number, 2>;
  const number k = number::triangular(0.1, 0.15, 0.25);
  const auto f = [](const auto& x, auto& dxdt, double, const auto& c, const auto& out) {
    dxdt[0] = -x[0];
    dxdt[1] = x[0] - c * out * x[1];
  };
  const auto blood = [](double out, double t) {
    return 100 * (std::exp(-out * t) - std::exp(-t)) / (1 - out);
  };
  const auto check = [&](auto stepper, auto before, auto after) {
    pair x{100, 0};
    ode::integrate_n_steps(std::ref(stepper), fz::generic_system(f, before, k), x, 0.0, 1.0, 12);
    const fz::generic_system later(f, after, k);
    ode::integrate_n_steps(std::ref(stepper), later, x, 12.0, 1.0, 12);
    CHECK(distance(x[1], fz::image(
                             [&](double c) {
                               return blood(c, 12) * std::exp(-24 * c) +
                                      std::exp(-12) * blood(2 * c, 12);
                             },
                             k)) < 1e-5);
    const auto peak =
        stepper.peak_of(later, [](const auto& y, double, double c, double) { return c * y[1]; });
    CHECK(distance(peak.value,
                   fz::image([&](double c) { return blood(c, std::log(c) / (c - 1)); }, k)) < 1e-5);
    CHECK(peak.witness.upper.parameters == std::vector{2.0, 0.1});
  };
  check(fz::extension_stepper<pair>(), 1, 2);
  check(fz::extension_stepper<pair, fz::adaptive_bdf_glm<std::vector<double>>>(), number(1),
        number(2));
}
