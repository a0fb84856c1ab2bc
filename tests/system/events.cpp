// at_times, under every stepper and driver.

#include <boost/numeric/odeint/iterator/const_step_time_iterator.hpp>
#include <numeric>

#include "support/test.hpp"

namespace {

const number size = number::triangular(1, 2, 3);
const std::vector<double> doses{0, 0.3, 0.6180339887, 0.7, 0.7, 1.4142135623, 2};

// With a rate of the sign that suits the reading, y is the sum of the doses so far, each grown.
auto dosed(double rate) {
  return fz::with_events(
      fz::generic_system(
          [](const auto& y, auto& dydt, const auto&, double k, const auto&) { dydt = k * y; }, rate,
          size),
      fz::at_times(doses, [](auto& y, double, const auto& amount) { y += amount; }));
}

number exact(double rate, double t) {
  double sum = 0;
  for (const double dose : doses) {
    sum += dose < t - 1e-9 ? std::exp(rate * (t - dose)) : 0;
  }
  return sum * size;
}

template <class Stepper, class System>
void check_drivers(const Stepper& stepper, const System& system, double rate, double margin) {
  const std::function<void(const number&, double)> observer = [&](const number& y, double t) {
    CAPTURE(t);
    REQUIRE(distance(y, exact(rate, t)) < margin);
  };
  number y;
  ode::integrate_const(stepper, system, y = 0, 0.0, 2.0, 0.1, observer);
  ode::integrate_adaptive(stepper, system, y = 0, 0.0, 2.0, 0.07, observer);
  ode::integrate_times(stepper, system, y = 0, std::vector{0.0, 0.1 + 0.2, 0.7, 0.7, 1.9, 2.0},
                       0.01, observer);
  // Calls that follow each other make an edit once.
  y = 0;
  for (int n = 0; n < 20; ++n) {
    ode::integrate_n_steps(stepper, system, y, n * 0.1, 0.05, 2, observer);
  }
}

template <class Stepper>
double error_with(double h) {
  number y = 0;
  ode::integrate_n_steps(Stepper(), dosed(1), y, 0.0, h,
                         static_cast<std::size_t>(std::lround(2 / h)));
  return distance(y, exact(1, 2));
}

} // namespace

TEST_CASE("doses come at their times under every stepper and driver") {
  check_drivers(fz::adams_glm<4, number>(), dosed(1), 1, 2e-3);
  check_drivers(fz::glm_stepper<fz::bdf3_method, number>{case_ii}, dosed(-1), -1, 2e-3);
  const fz::adaptive_adams_glm<number> adams(1e-10, 1e-10);
  check_drivers(adams, dosed(1), 1, 1e-6);
  check_drivers(adams, fz::inclusion_system(dosed(-1)), -1, 1e-7);
  check_drivers(ode::make_dense_output(1e-10, 1e-10, fz::adaptive_bdf_glm<number>{case_ii}),
                dosed(-1), -1, 1e-6);
  check_drivers(fz::extension_stepper<number>(), dosed(-1), -1, 1e-6);
  check_drivers(fz::extension_stepper<number, ode::runge_kutta4<double>>(), dosed(-1), -1, 1e-4);
  check_drivers(fz::extension_stepper<number, fz::adaptive_bdf_glm<double>>(), dosed(-1), -1, 1e-5);
  check_drivers(fz::enclosure_stepper<number>(), dosed(-1), -1, 1e-4);
}

TEST_CASE("so they do in odeint's own loops, and in start-up") {
  number y = 0;
  const auto check = [&](auto stepper) {
    y = 0;
    for (auto [at, end] = ode::make_const_step_time_range(stepper, dosed(1), y, 0.0, 1.95, 0.1);
         at != end; ++at) {
      REQUIRE(distance(at->first, exact(1, at->second)) < 2e-3);
    }
  };
  check(fz::adams_glm<4, number>());
  check(ode::make_dense_output(1e-9, 1e-9, fz::adaptive_adams_glm<number>()));

  fz::adams_glm<4, number> stepper;
  double t = 0;
  stepper.initialize(dosed(1), y = 0, t, 0.125);
  ode::integrate_n_steps(std::ref(stepper), dosed(1), y, t, 0.125, 13);
  CHECK(distance(y, exact(1, 2)) < 5e-3);
}

TEST_CASE("fixed steps keep their order through doses off their grid") {
  for (const double h : {1.0 / 256, 1.0 / 512}) {
    CHECK_THAT(std::log2(error_with<fz::adams_glm<4, number>>(h) /
                         error_with<fz::adams_glm<4, number>>(h / 2)),
               near(4, 0.1));
    using bdf3 = fz::glm_stepper<fz::bdf3_method, number>;
    CHECK_THAT(std::log2(error_with<bdf3>(h) / error_with<bdf3>(h / 2)), near(3, 0.1));
  }
}

TEST_CASE("beside an event the system is called from one side, also backwards") {
  const bool includes_ends = GENERATE(true, false);
  const auto pulse = fz::with_events(
      fz::generic_system([=](const auto&, auto& dydt, const auto& t) {
        dydt = (includes_ends ? 0.3 <= t && t <= 0.55 : 0.3 < t && t < 0.55) ? 4 : 0;
      }),
      fz::at_times({0.3, 0.55}));
  const auto check = [&](auto stepper) {
    number y = 0;
    ode::integrate_n_steps(std::ref(stepper), pulse, y, 0.0, 0.1, 10);
    CHECK(distance(y, number(1)) < 1e-13);
    ode::integrate_n_steps(std::ref(stepper), pulse, y, 1.0, -0.1, 10);
    CHECK(distance(y, number(0)) < 1e-13);
    y = 1;
    CHECK_THROWS_WITH(ode::integrate_n_steps(stepper, dosed(0), y, 2.0, -1.0, 1),
                      mentions("t = 1.4142135623 is met backwards"));
    CHECK(distance(y, number(1)) < 1e-13);
  };
  check(fz::adams_pece_glm<3, number>());
  check(fz::adaptive_adams_glm<number>());
  check(fz::extension_stepper<number>());
  check(fz::enclosure_stepper<number>());
}

TEST_CASE("events at one time go in the order written, and a switched case outlasts them") {
  const system_of<number> decay = [](const number& y, number& dydt, double) { dydt = -y + size; };
  const auto model = fz::with_events(decay, fz::at_times({2}, [](number& y) { y *= 2; }),
                                     fz::at_times({2}, [](number& y) { y += 1; }));
  fz::adaptive_adams_glm<number> stepper(1e-10, 1e-10,
                                         fz::adaptive_adams_glm<number>{case_ii, switch_over});
  number y = 2 * size;
  ode::integrate_adaptive(std::ref(stepper), model, y, 0.0, 3.0, 0.1);
  // The width is gone at ln 3, and grows from there.
  const double middle = 2 + (2 * (2 + 2 * std::exp(-2)) + 1 - 2) * std::exp(-1);
  const double radius = (2 * (std::exp(2) / 3 - 1) + 1) * std::exp(1) - 1;
  CHECK(distance(y, number::triangular(middle - radius, middle, middle + radius)) < 1e-6);
}

TEST_CASE("a bad edit is an error with its time, and x is kept") {
  const fz::generic_system still([](const auto&, auto&, const auto&) {});
  const auto spoilt = fz::with_events(still, fz::at_times({0.25}, [](auto& y) { y += 1; }),
                                      fz::at_times({0.5}, [](auto& y) { y *= HUGE_VAL; }));
  const auto check = [&](auto stepper, double dt, const number& kept) {
    number y = size;
    const auto error =
        error_of<fz::step_error>([&] { ode::integrate_const(stepper, spoilt, y, 0.0, 1.0, dt); });
    CHECK_THAT(error.what(), mentions("the edit") && mentions("not finite"));
    CHECK(error.time() == 0.5);
    CHECK(y == kept);
  };
  check(fz::adams_glm<2, number>(), 1, size);
  check(fz::extension_stepper<number>(), 1, size);
  check(fz::enclosure_stepper<number>(), 1, size);
  check(fz::adaptive_adams_glm<number>(), 1, size + 1);

  number y = size;
  const auto reversed =
      fz::with_events(still, fz::at_times({0}, [](number& u) { u.set_ends(0, 3, 1); }));
  CHECK_THROWS_WITH((fz::adams_glm<2, number>().do_step(reversed, y, 0.0, 1.0)),
                    mentions("no fuzzy number"));
  CHECK(y == size);
}

TEST_CASE("a proof goes on through kicks, and says when it could not") {
  using pair = std::array<number, 2>;
  const fz::generic_system swing([](const auto& x, auto& dxdt, const auto&) {
    dxdt = {x[1], -x[0]};
  });
  const pair start{number::triangular(0.9, 1, 1.1), 0};
  std::vector<int> times(20);
  std::iota(times.begin(), times.end(), 0);
  double kicks = 0;
  for (const int t : times) {
    kicks += 0.1 * std::sin(20 - t);
  }
  const number expected = start[0] * std::cos(20) + kicks;
  fz::enclosure_stepper<pair> stepper;
  const auto check = [&](const pair& x) {
    CHECK((x[0].lower(0) <= expected.lower(0) && expected.upper(0) <= x[0].upper(0)));
    CHECK(width(x[0]) < 1.001 * width(expected));
    CHECK(stepper.excess(0) < 0.001 * width(expected));
  };
  pair x = start;
  stepper.do_step(fz::with_events(swing, fz::at_times(times, [](auto& y) { y[1] += 0.1; })), x, 0.0,
                  20.0);
  check(x);
  x = start;
  for (const int t : times) {
    x[1] += 0.1;
    stepper.do_step(swing, x, t, 1.0);
  }
  check(x);

  x[1] *= 0.5;
  stepper.do_step(swing, x, 20.0, 1.0);
  CHECK(stepper.excess(0) >= width(x[0]));

  // An edit that is not linear, and that mixes the components.
  x = start;
  stepper.do_step(fz::with_events(swing, fz::at_times({pi / 4},
                                                      [](auto& y) {
                                                        y = {exp(y[0] * y[1]), 0};
                                                      })),
                  x, 0.0, 1.25 * pi);
  const number mixed = -exp(-square(start[0]) / 2);
  CHECK((x[0].lower(0) <= mixed.lower(0) && mixed.upper(0) <= x[0].upper(0)));
  CHECK(distance(x[0], mixed) < 1e-3 * width(mixed));
}
