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

TEST_CASE("a dose where two calls meet comes once, and after the output there") {
  const number k = number::triangular(0.09, 0.1, 0.11);
  const fz::generic_system decay(
      [](const auto& x, auto& dxdt, const auto&, const auto& rate) { dxdt = -rate * x; }, k);
  const auto dosed_at = [&](double t) {
    return fz::with_events(decay, fz::at_times({t}, [](auto& x, const auto&) { x += 100; }));
  };
  const auto check = [&](auto stepper) {
    number x = 0;
    ode::integrate_n_steps(stepper, dosed_at(0), x, -24.0, 0.1, 240);
    CHECK(distance(x, number(0)) < 1e-12);
    ode::integrate_n_steps(stepper, dosed_at(0), x, 0.0, 0.1, 10);
    CHECK_THAT(x.lower(10), near(100 * std::exp(-0.1), 1e-3));
    ode::integrate_n_steps(stepper, dosed_at(0.3), x = 0, -7.0, 0.1, 73);
    CHECK(distance(x, number(0)) < 1e-12);

    double t = 0;
    for (int n = 0; n < 50; ++n, t += 0.1) {
      ode::integrate_adaptive(stepper, dosed_at(3.9), x, t, t + 0.1, 0.01);
    }
    CHECK_THAT(x.lower(10), near(100 * std::exp(-0.11), 1e-3));

    // A dose that the run has passed under another system lies behind it.
    stepper.do_step(decay, x = 1, 0.0, 2.0);
    stepper.do_step(dosed_at(1), x, 2.0, 1.0);
    CHECK_THAT(x.lower(10), near(std::exp(-0.3), 1e-3));
  };
  check(fz::adams_glm<4, number>());
  check(fz::extension_stepper<number>());
  check(fz::enclosure_stepper<number>());
}

TEST_CASE("a proof holds through a dose that waits for the next call") {
  const auto model = fz::with_events(
      fz::generic_system([](const auto& x, auto& dxdt, const auto&) { dxdt = 1 - x; }),
      fz::at_times({1}, [](auto& x) { x += 100; }));
  const double late = GENERATE(0.0, 2e-16, 1e-13, 1e-10, 1e-9, -2e-16, -1e-10);
  number x = 0;
  fz::enclosure_stepper<number>({1e-13}).do_step(model, x, 0.0, 1 + late);
  fz::enclosure_stepper<number>({1e-13}).do_step(model, x, 1 + late, 1.0);
  const long double t = 1 + late + 1.0;
  const long double exact = 1 - std::exp(-t) + 100 * std::exp(1 - t);
  CHECK((x.lower(0) <= exact && exact <= x.upper(0)));
  CHECK(width(x) < 1e-9);
}

TEST_CASE("a pulse far shorter than a step keeps its length") {
  const double on = GENERATE(0.0, 1 - 1e-11, 1);
  const double off = on + 1e-11;
  const fz::generic_system pulse([=](const auto&, auto& dydt, const auto& t) {
    dydt = on < t && t < off ? 1 / (off - on) : 0;
  });
  const auto check = [&](auto stepper) {
    number y = 0;
    ode::integrate_n_steps(stepper, fz::with_events(pulse, fz::at_times({on, off})), y, 0.0, 0.25,
                           8);
    CHECK(distance(y, number(1)) < 1e-4);
  };
  check(fz::adams_pece_glm<3, number>());
  check(fz::adaptive_adams_glm<number>());
  check(fz::extension_stepper<number>());
  check(fz::enclosure_stepper<number>());
}

TEST_CASE("an edit may return the state, gets its row of a table, and remembers no call") {
  using pair = std::array<number, 2>;
  struct row {
    std::string route;
    double amount;
  };
  const std::vector<row> rows{{"oral", 1}, {"vein", 10}, {"oral", 100}, {"wash", 0.5}};
  const auto model = fz::with_events(
      fz::generic_system([](const auto&, auto&, const auto&, const auto&) {}, size),
      fz::at_times({0.1, 0.2, 0.3, 0.3}, rows,
                   [](auto x, const row& own, const auto& scale) {
                     auto& part = x[own.route == "vein" ? 1 : 0];
                     part = own.route == "wash" ? part * own.amount : part + own.amount * scale;
                     return x;
                   }),
      // 0.1 * 7 is a rounding later than 0.7, and still goes first.
      fz::at_times({0.1 * 7},
                   [](const auto& x, const auto&) {
                     return std::vector{x[0] + 1, x[1]};
                   }),
      fz::at_times({0.7}, {2}, [](auto& x, int factor, const auto&) { return x[0] *= factor; }),
      fz::at_times({0.8, 0.9}, [calls = 0](auto& x, const auto&) mutable { x[1] += ++calls; }));
  const auto check = [&](auto stepper, const auto& system) {
    pair x{0, 0};
    ode::integrate_const(stepper, system, x, 0.0, 1.0, 0.25);
    CHECK(distance(x[0], 101 * size + 2) < 1e-9);
    CHECK(distance(x[1], 10 * size + 2) < 1e-9);
  };
  check(fz::adams_glm<2, pair>(), model);
  check(fz::adaptive_adams_glm<pair>(), fz::inclusion_system(model));
  check(fz::extension_stepper<pair>(), model);
  check(fz::enclosure_stepper<pair>(), model);

  const auto ignore = [](auto&, double) {};
  CHECK_THROWS_WITH(fz::at_times({0, 8, 16}, {100, 50.5}, ignore),
                    mentions("3 times and 2 values"));
  CHECK_THROWS_WITH(fz::at_times({0, HUGE_VAL}, std::array{1, 2}, ignore),
                    mentions("number 1 is inf"));
}
