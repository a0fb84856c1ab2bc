#include "support/bound_problems.hpp"
#include "support/test.hpp"

namespace {

using bounds::about;
using enclosure = fz::enclosure_stepper<number>;

const auto decay = [](const auto& y, auto& dydt, const auto&, const auto& k) { dydt = -k * y; };

// `exact` gives a level's two ends.
template <class Number, class Ends>
void check_tight(const Number& y, Ends exact) {
  const double support = exact(0.0).second - exact(0.0).first;
  for (std::size_t j = 0; j < y.levels(); ++j) {
    const auto [lower, upper] = exact(y.alpha(j));
    CHECK(y.lower(j) <= lower);
    CHECK(upper <= y.upper(j));
    CHECK((y.upper(j) - y.lower(j)) - (upper - lower) < 0.005 * support);
  }
}

// From y = (9, 10, 11) with k = (1, 2, 3).
auto decayed(double t) {
  return [t](double alpha) {
    return std::pair((9 + alpha) * std::exp(-(3 - alpha) * t),
                     (11 - alpha) * std::exp(-(1 + alpha) * t));
  };
}

template <class Function>
fz::enclosure_error failure_of(Function f, double end, const fz::enclosure_options& options = {}) {
  number y = about(1, 0.1);
  number last;
  const auto system = [f](const auto& x, auto& dxdt, const auto&) { dxdt = f(x); };
  auto error = error_of<fz::enclosure_error>([&] {
    ode::integrate_n_steps(enclosure(options), fz::generic_system(system), y, 0.0, end / 8, 8,
                           [&](const number& shown, double) { last = shown; });
  });
  CHECK(y == last);
  return error;
}

} // namespace

TEST_CASE("each cut holds the sampled one, and is at most 0.5% of the support wider") {
  const auto check = [](const auto& problem, std::array<double, 2> sampled_widths) {
    const auto x = problem.enclose();
    const bounds::comparison found(x, problem.sample(64, 2000));
    CAPTURE(problem.name);
    // The samples have an error of their own.
    CHECK(found.escape < 1e-8);
    for (std::size_t k = 0; k < 2; ++k) {
      CHECK_THAT(fz::width(x[k]) / sampled_widths[k], near(1.0025, 0.00251));
    }
  };
  check(bounds::rotation(), {0.264205, 0.264205});
  check(bounds::predators(), {0.423806, 0.109177});
  check(bounds::epidemic(), {0.08382, 0.03838});
  CHECK_THAT(fz::width(bounds::laub_loomis(0.01).enclose()[3]), near(0.002558, 0.000042));
}

TEST_CASE("every driver keeps one proof through its outputs") {
  const fz::generic_system model(decay, about(2, 1));
  const auto observer = [](const number& y, double t) { check_tight(y, decayed(t)); };
  number y;
  ode::integrate_const(enclosure(), model, y = about(10, 1), 0.0, 2.0, 0.1, observer);
  ode::integrate_adaptive(enclosure(), model, y = about(10, 1), 0.0, 2.0, 0.7, observer);
  ode::integrate_times(enclosure(), model, y = about(10, 1), std::vector{0.0, 0.3, 2.0}, 1.0,
                       observer);

  // Backwards, it finds the start again only if it knows which rate each state goes with.
  enclosure stepper;
  stepper.do_step(model, y = about(10, 1), 0.0, 1.0);
  CHECK(y.upper(0) - decayed(1)(0).second <= stepper.excess(0));
  CHECK(stepper.excess(0) < 0.005 * fz::width(y));
  stepper.do_step(model, y, 1.0, -1.0);
  check_tight(y, decayed(0));
  CHECK_THROWS_AS(enclosure().excess(0), std::logic_error);
}

TEST_CASE("it takes floats, run-time levels and crisp parameters") {
  using small = fz::fuzzy_number<float>;
  const fz::alpha_grid grid{0, 0.25, 1};
  const fz::generic_system model([](const auto& x, auto& dxdt, const auto&, double unit,
                                    const auto& k) { dxdt[0] = -unit * k[0] * x[0]; },
                                 1.0, std::vector{small::triangular(1, 2, 3, grid)});
  std::vector<small> x{small::triangular(9, 10, 11, grid), 5};
  fz::enclosure_stepper<std::vector<small>>().do_step(model, x, 0.0, 1.0);
  check_tight(x[0], decayed(1));
  CHECK(x[1].grid() == grid);
  CHECK(in(5.0F, x[1].core()));
}

TEST_CASE("a test on t ends a step, and an edit starts a new proof") {
  const fz::generic_system model(
      [](const auto& y, auto& dydt, const auto& t, const auto& k) {
        dydt = t < 0.25 || 0.75 <= t ? -k * y : 0 * y;
      },
      about(2, 1));
  enclosure stepper;
  number y = about(10, 1);
  stepper.do_step(model, y, 0.0, 1.5);
  check_tight(y, decayed(1));
  stepper.do_step(model, y = about(10, 1), 1.5, 0.5);
  check_tight(y, decayed(0.5));
}

TEST_CASE("it gets past an instant at which the system is not smooth") {
  const fz::generic_system model(
      [](const auto& x, auto& dxdt, const auto& t, const auto& k) {
        dxdt[0] = k * (abs(t - 1.25) + fmin(t, 1.0) + sqrt(t) + (t == 0.5 ? 9 : 0));
        // A fall from rest, and a power of what starts from zero.
        dxdt[1] = k * (1 - x[1] * abs(x[1]));
        dxdt[2] = k;
        dxdt[3] = pow(x[2], 2.5);
        dxdt[4] = k * (sqrt(abs(t - 1)) + sqrt(2 - t));
      },
      about(1, 0.1));
  std::vector<number> x(5);
  fz::enclosure_stepper<std::vector<number>>().do_step(model, x, 0.0, 2.0);
  const auto check = [](const number& y, double (*at)(double)) {
    check_tight(
        y, [&](double alpha) { return std::pair(at(0.9 + alpha / 10), at(1.1 - alpha / 10)); });
  };
  check(x[0], [](double k) { return k * (1.0625 + 1.5 + std::sqrt(32.0) / 3); });
  check(x[4], [](double k) { return k * (4 + std::sqrt(32.0)) / 3; });
  check(x[1], [](double k) { return std::tanh(2 * k); });
  check(x[3], [](double k) { return std::pow(k, 2.5) * std::pow(2, 3.5) / 3.5; });
}

TEST_CASE("a box that is too wide for one polynomial is split") {
  // y' = y (1 - y) from near 0 to near 1.
  number y = number::triangular(0.001, 0.5, 0.9);
  enclosure().do_step(
      fz::generic_system([](const auto& x, auto& dxdt, const auto&) { dxdt = x * (1 - x); }), y,
      0.0, 6.0);
  check_tight(y, [](double alpha) {
    const auto at = [](double start) { return 1 / (1 + (1 / start - 1) * std::exp(-6.0)); };
    return std::pair(at(0.001 + 0.499 * alpha), at(0.9 - 0.4 * alpha));
  });
}

TEST_CASE("what cannot be proved is an error with its time and cause, and x is the last proved") {
  const auto check = [](const fz::enclosure_error& error, double time, const char* cause) {
    // A few rough steps may prove an instant more.
    CHECK(error.time() <= time + 1e-7);
    CHECK(error.time() > 0.98 * time);
    CHECK_THAT(error.what(), mentions(cause));
  };
  check(failure_of([](const auto& y) { return y * y; }, 2), 1 / 1.1, "blows up");
  check(failure_of([](const auto& y) { return -sqrt(y); }, 4), 2 * std::sqrt(0.9), "root");
  CHECK_THAT(failure_of([](const auto& y) { return 1 / (y - 1); }, 1).what(), mentions("divisor"));
  CHECK_THAT(failure_of([](const auto& y) { return 1e6 * (1 - y); }, 1e3).what(),
             mentions("stiff"));
  CHECK_THAT(failure_of([](const auto& y) { return y * not_a_number; }, 1).what(),
             mentions("not finite"));
  CHECK_THAT(failure_of([](const auto& y) { return y * (y - 1) * (2 - y); }, 9, {1e-3, 300}).what(),
             mentions("budget of 300"));

  std::vector<number> many(1000, about(1, 0.1));
  const fz::generic_system spin([](const auto& x, auto& dxdt, const auto&) {
    dxdt[0] = x[1];
    dxdt[1] = -x[0];
  });
  CHECK_THAT(error_of<fz::enclosure_error>([&] {
               fz::enclosure_stepper<std::vector<number>>().do_step(spin, many, 0.0, 1.0);
             }).what(),
             mentions("too many"));
  CHECK_THROWS_AS(enclosure({0}), std::invalid_argument);
}

TEST_CASE("shifted, scaled and other functions of t compare as they are") {
  const auto check = [](auto is_on, double from, double to) {
    const fz::generic_system model([=](const auto& y, auto& dydt, const auto& t,
                                       const auto& k) { dydt = (is_on(t) ? 1 : 0) - k * y; },
                                   about(0.1, 0.01));
    for (const std::size_t outputs : {1U, 7U}) {
      number y = 0;
      ode::integrate_n_steps(enclosure(), model, y, 0.0, 56.0 / static_cast<double>(outputs),
                             outputs);
      check_tight(y, [&](double alpha) {
        const auto at = [&](double k) {
          return (std::exp(k * (to - 56)) - std::exp(k * (from - 56))) / k;
        };
        return std::pair(at(0.11 - alpha / 100), at(0.09 + alpha / 100));
      });
    }
  };
  check([](auto days) { return (days /= 24) < 2; }, 0, 48);
  check([](auto left) { return ((left -= 50) *= -0.1) <= 1.5; }, 35, 56);
  check([](const auto& t) { return abs(t - 20) < 3 && 2 * t > t + 18; }, 18, 23);
  check([](const auto& t) { return sin(t / 16) > 0; }, 0, 16 * pi);

  number y = 1;
  const auto step_with = [&](auto is_on) {
    enclosure().do_step(
        fz::generic_system([=](const auto& x, auto& dxdt, auto t) { dxdt = is_on(x, t) ? 1 : 0; }),
        y, 0.0, 2.0);
  };
  CHECK_THROWS_WITH(step_with([](const auto& x, auto t) { return (t += x) < 2; }),
                    mentions("cannot compare x"));
  CHECK_THROWS_WITH(step_with([](const auto&, const auto& t) { return max(t - 1, 0) > 0; }),
                    mentions("stays open"));
  CHECK(y == number(1));
}

TEST_CASE("a rough step keeps what it cannot rule out, and lasts an instant") {
  const auto power = [](const auto& y, auto& dydt, const auto&, const auto& n) {
    dydt = pow(y, n);
  };
  const auto late = [&](const number& n, std::size_t steps) {
    number y = number::triangular(-2, 0, 1);
    ode::integrate_n_steps(enclosure(), fz::generic_system(power, n), y, 1.7e9, 1.0 / 256, steps);
    return y;
  };
  check_tight(late(3, 16), [](double alpha) {
    const auto at = [](double y) { return y / std::sqrt(1 - y * y / 8); };
    return std::pair(at(2 * alpha - 2), at(1 - alpha));
  });
  CHECK_THROWS_AS(late(about(3, 0.5), 1), fz::enclosure_error);

  // An exponent of 3 is among these, so the lower end moves by -8 in a unit of time.
  number y = number::triangular(-2, 0, 1);
  enclosure().do_step(fz::generic_system(power, about(3, 0.5)), y, 1.7e9, 0x1p-20);
  CHECK(y.lower(0) < -2 - 0x1p-17);

  const fz::generic_system capped(
      [](const auto&, auto& dydt, const auto& t) { dydt = 1 / (1 + min(square(log(t)), 4)); });
  enclosure().do_step(capped, y = 0, 0.0, 0.125);
  CHECK(in(0.025, y.core()));
  CHECK(width(y) < 1e-8);
}

TEST_CASE("the cuts hold at a driver's label, and a moved time starts a new proof") {
  const fz::generic_system onset(
      [](const auto&, auto& dydt, const auto& t) { dydt = t < 0.6 ? 0 : 1; });
  number y = 0;
  ode::integrate_n_steps(enclosure(), onset, y, 0.0, 0.1, 8, [](const number& u, double t) {
    CHECK(in(std::max(t - 0.6, 0.0), u.core()));
    CHECK(width(u) < 1e-14);
  });

  enclosure stepper;
  stepper.do_step(onset, y = 0, 0.6, 1.0);
  stepper.do_step(onset, y, 1.6 + 9e-9, 1.0);
  CHECK_THAT(y.upper(0), near(2, 1e-13));
}

TEST_CASE("an infinite tolerance still stops at a blow-up") {
  CHECK(failure_of([](const auto& y) { return y * y; }, 2, {HUGE_VAL}).time() < 1 / 1.1);
}
