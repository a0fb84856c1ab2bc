// when and stop_when.

#include "support/event_models.hpp"
#include "support/test.hpp"

namespace {

using namespace event_models;
using implicit = fz::adaptive_bdf_glm<std::vector<double>>;

template <class Inner, class System, class State>
State solved(const System& system, State x, double end, std::size_t outputs = 1) {
  ode::integrate_n_steps(fz::extension_stepper<State, Inner>(), system, x, 0.0,
                         end / static_cast<double>(outputs), outputs);
  return x;
}

template <class Function>
number sampled(Function f, const number& p) {
  return fz::image(f, p, 4000);
}

ODEINT_FUZZY_STRUCT(drop, height, speed, bounces);

auto bouncing(const number& restitution) {
  return fz::with_events(fz::generic_system(
                             [](const auto& x, auto& dxdt, const auto&, const auto&) {
                               dxdt = {x.speed, -2, 0};
                             },
                             restitution),
                         fz::when([](const auto& x, double, double) { return -x.height; },
                                  [](auto& x, double e) {
                                    x = {x.height, -e * x.speed, x.bounces + 1};
                                  }));
}

} // namespace

TEMPLATE_TEST_CASE("a ball lands, and an infusion comes between outputs", "", void, implicit) {
  const std::size_t outputs = std::is_void_v<TestType> ? GENERATE(1U, 100U) : 1;
  CAPTURE(outputs);
  const auto landed = solved<TestType>(ball(), flight<number>(), 10, outputs);
  CHECK(landing.error_of(landed.distance) < 1e-5);
  CHECK(landing_time.error_of(landed.clock) < 1e-5);
  CHECK(after_infusion.error_of(solved<TestType>(infusion(), number(0), 24, outputs)) < 1e-5);
  CHECK(after_uncertain_infusion.error_of(
            solved<TestType>(uncertain_infusion(), number(0), 24, outputs)) < 1e-5);
}

TEMPLATE_TEST_CASE("a ball bounces five times, and endless bouncing is an error", "", void,
                   implicit) {
  // From a height of 1 it lands at t = 1, and each flight lasts as long as its first speed.
  const auto height = [](double e) {
    double t = 6.7 - 1;
    double speed = 2 * e;
    for (; t > speed; speed *= e) {
      t -= speed;
    }
    return t * (speed - t);
  };
  const number e = number::triangular(0.8, 0.83, 0.85);
  const auto x = solved<TestType>(bouncing(e), drop<number>{1, 0, 0}, 6.7);
  CHECK(distance(x.height, sampled(height, e)) < 1e-6);
  CHECK(x.bounces.lower(10) == 5);

  const double weak = GENERATE(0.5, 0.01);
  const auto error = error_of<fz::chatter_error>([&] {
    solved<TestType>(bouncing(weak), drop<number>{1, 0, 0}, 10);
  });
  CHECK_THAT(error.time(), near(1 + 2 * weak / (1 - weak), 1e-6));
}

TEST_CASE("an integrate-and-fire neuron") {
  using pair = std::array<number, 2>;
  const number current = number::triangular(1.4, 1.5, 1.6);
  const number leak = number::triangular(0.9, 1, 1.1);
  // The second component counts the spikes.
  const auto neuron =
      fz::with_events(fz::generic_system([](const auto& x, auto& dxdt, double, const auto& i,
                                            const auto& g) { dxdt[0] = i - g * x[0]; },
                                         current, leak),
                      fz::when([](const auto& x, double, double, double) { return x[0] - 1; },
                               [](auto& x, double, double) {
                                 x = {0, x[1] + 1};
                               }));
  const pair x = solved<void>(neuron, pair(), 10, 20);
  for (const std::size_t j : {0U, 5U, 9U}) {
    std::array<double, 2> least{1, 99};
    std::array<double, 2> most{};
    for (int n = 0; n < 301 * 301; ++n) {
      const double i = current.lower(j) + width(current, current.alpha(j)) * (n % 301) / 300;
      const double g = leak.lower(j) + width(leak, leak.alpha(j)) * std::floor(n / 301.0) / 300;
      const double period = -std::log(1 - g / i) / g;
      const std::array own{i / g * (1 - std::exp(-g * std::fmod(10, period))),
                           std::floor(10 / period)};
      for (std::size_t k = 0; k < 2; ++k) {
        least[k] = std::min(least[k], own[k]);
        most[k] = std::max(most[k], own[k]);
      }
    }
    for (std::size_t k = 0; k < 2; ++k) {
      CAPTURE(j, k);
      CHECK_THAT(x[k].lower(j), near(least[k], 1e-3));
      CHECK_THAT(x[k].upper(j), near(most[k], 1e-3));
    }
  }
}

TEMPLATE_TEST_CASE("events that a step does not feel are found all the same", "", void,
                   ode::runge_kutta4<std::vector<double>>) {
  using four = std::array<number, 4>;
  const number onset = number::triangular(0, 1, 2);
  const auto count_in = [](std::size_t k) { return [k](auto& x, double) { x[k] += 1; }; };
  const auto model = fz::with_events(
      fz::generic_system([](const auto& x, auto& dxdt, double, const auto&) { dxdt[1] = x[0]; },
                         onset),
      // Two within one step, of which the first may come at the very start.
      fz::when([](const auto&, double t, double p) { return t - p; }, count_in(0)),
      fz::when([](const auto&, double t, double p) { return t - 1.5 * p - 1e-3; },
               [](auto& x, double) { x[0] = 0; }),
      // A clock's ticks, and a g that an edit carries across zero.
      fz::when([](const auto&, double t, double) { return -std::cos(2 * pi * t); }, count_in(2)),
      fz::when([](const auto& x, double, double) { return x[2] - 10.5; }, count_in(3)));
  const four x = solved<TestType>(model, four(), 24);
  CHECK(distance(x[1], onset / 2 + 1e-3) < 1e-9);
  CHECK((x[2] == number(24) && x[3] == number(1)));
}

TEST_CASE("a g that is not finite is an error, and x is kept") {
  const auto model =
      fz::with_events([](double, double& dydt, double) { dydt = -1; },
                      fz::stop_when([](double y, double) { return -1 - std::sqrt(y); }));
  number y = within(1, 0.1);
  CHECK_THROWS_WITH(fz::extension_stepper<number>().do_step(model, y, 0.0, 2.0),
                    mentions("nan on a trajectory at t ="));
  CHECK(y == within(1, 0.1));
}

TEMPLATE_TEST_CASE("a ball that no longer bounces does not fall through the floor", "", void,
                   implicit) {
  const double restitution = GENERATE(0., 1e-9, 1e-6);
  drop<number> x{within(1, 0.1), 0, 0};
  CHECK_THROWS_AS(solved<TestType>(bouncing(restitution), x, 2), fz::chatter_error);
}

TEMPLATE_TEST_CASE("a new run from where a trajectory has stopped stops too", "", void, implicit) {
  const auto falling = fz::with_events(
      [](const std::vector<double>& x, std::vector<double>& dxdt, double) {
        dxdt = {x[1], -9.81};
      },
      fz::stop_when([](const auto& x, double) { return -x[0]; }));
  const auto landed = solved<TestType>(falling, std::array{within(10, 0.1), number(0)}, 4);
  CHECK(distance(solved<TestType>(falling, landed, 4)[0], number(0)) < 1e-9);
}

TEST_CASE("a narrow window of a g with a kink is found") {
  const auto model = fz::with_events(
      fz::generic_system([](const auto&, auto& dxdt, double, const auto&) { dxdt[0] = 1; },
                         within(4, 0.25)),
      fz::when([](const auto& x, double, double a) { return 0.01 - std::abs(x[0] - a); },
               [](auto& x, double) { x[1] += 1; }));
  CHECK(solved<void>(model, std::array<number, 2>(), 10, GENERATE(1U, 10U))[1] == number(1));
}
