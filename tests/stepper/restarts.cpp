#include "support/problems.hpp"

namespace {

// Under (ii) each end of y' = -y decays like a crisp value, so one formula serves both states.
template <class State>
struct decay {
  using stepper = fz::adams_glm<4, State>;

  static State start() {
    if constexpr (std::is_same_v<State, double>) {
      return 1;
    } else {
      return State::triangular(0.5, 0.75, 1);
    }
  }

  static void system(const State& y, State& dydt, double /*t*/) { dydt = -y; }

  static double run(stepper& s, State& y, double t, double h, double span) {
    return ode::integrate_n_steps(std::ref(s), system, y, t, h,
                                  static_cast<std::size_t>(std::lround(span / std::abs(h))));
  }

  // error(stepper, y, h) plays a scenario from the start.
  static void check_order(const std::function<double(stepper&, State&, double)>& error) {
    const auto with_step = [&](double h) {
      stepper s{case_ii};
      State y = start();
      return error(s, y, h);
    };
    CHECK(with_step(0.01) < 1e-8);
    CHECK(std::log2(with_step(0.01) / with_step(0.005)) > 3.7);
  }
};

} // namespace

TEMPLATE_TEST_CASE("the stepper notices when its history no longer applies", "", double, number) {
  using d = decay<TestType>;
  const auto exact = [](double t) { return std::exp(-t) * d::start(); };

  SECTION("a short last step, on a copy of an initialized stepper") {
    d::check_order([&](auto& s, TestType& y, double h) {
      double t = 0;
      s.initialize(d::system, y, t, h);
      ode::integrate_adaptive(s, d::system, y, t, 1 + 0.4 * h, h);
      return distance(y, exact(1 + 0.4 * h));
    });
  }
  SECTION("a second run") {
    d::check_order([&](auto& s, TestType& y, double h) {
      d::run(s, y, 0, h, 1);
      y = d::start();
      d::run(s, y, 0, h, 1);
      return distance(y, exact(1));
    });
  }
  SECTION("a reversal") {
    d::check_order([&](auto& s, TestType& y, double h) {
      d::run(s, y, d::run(s, y, 0, h, 1), -h, 0.5);
      return distance(y, exact(0.5));
    });
  }
  SECTION("a halved step") {
    d::check_order([&](auto& s, TestType& y, double h) {
      d::run(s, y, d::run(s, y, 0, h, 0.5), h / 2, 0.5);
      return distance(y, exact(1));
    });
  }
  SECTION("a dose from an observer") {
    d::check_order([&](auto& s, TestType& y, double h) {
      const auto dose = [&](TestType& x, double t) { x += std::abs(t - 0.5) < h / 2 ? 1 : 0; };
      ode::integrate_n_steps(s, d::system, y, 0.0, h, static_cast<std::size_t>(std::lround(1 / h)),
                             dose);
      return distance(y, exact(1) + std::exp(-0.5));
    });
  }
}

TEST_CASE("a change of one end by one bit restarts, as does a new size or grid") {
  using state = std::vector<run_time_number>;
  const system_of<state> system = [](const state& y, state& dydt, double) {
    std::transform(y.begin(), y.end(), dydt.begin(), [](const auto& u) { return -u; });
  };
  fz::adams_glm<4, state> used;
  state x(2, run_time_number::triangular(1, 2, 3));
  const std::vector<std::function<void()>> changes{
      [&] { x[1].set_ends(3, std::nextafter(x[1].lower(3), 0.0), x[1].upper(3)); },
      [&] { x.push_back(x[0]); }, [&] { x.resize(1); },
      [&] { x[0] = run_time_number::triangular(1, 2, 3, fz::alpha_grid(40)); }};
  double t = ode::integrate_n_steps(std::ref(used), system, x, 0.0, 0.125, 6);
  for (const auto& change : changes) {
    change();
    state expected = x;
    ode::integrate_n_steps(fz::adams_glm<4, state>(), system, expected, t, 0.125, 6);
    t = ode::integrate_n_steps(std::ref(used), system, x, t, 0.125, 6);
    CHECK(x == expected);
  }
}

TEST_CASE("after reset() a stepper equals a new one, and so does one that steps out of place") {
  const auto first = decay_problem(case_ii);
  const auto second = forced_problem(case_ii);
  fz::adams_glm<4, number> used{case_ii};
  fz::adams_glm<4, number> fresh{case_ii};
  number x = first.exact(0);
  const double t = ode::integrate_n_steps(std::ref(used), first.system, x, 0.0, 0.01, 10);
  used.reset();
  CHECK_FALSE(used.is_initialized());
  number in = x;
  for (int n = 0; n < 10; ++n) {
    number out;
    used.do_step(second.system, x, t + n * 0.01, 0.01);
    fresh.do_step(second.system, std::as_const(in), t + n * 0.01, out, 0.01);
    REQUIRE(x == out);
    in = out;
  }
}

TEST_CASE("random steps, slivers, copies, doses and restarts stay within the error bound") {
  using d = decay<number>;
  constexpr double longest = 0.02;
  std::mt19937 random(1812);
  std::uniform_real_distribution<double> unit;
  for (int run = 0; run < 100; ++run) {
    d::stepper stepper{case_ii};
    number y = d::start();
    number exact = y;
    double t = 0;
    double h = longest;
    double bound = 1e-13;
    for (int n = 0; n < 200; ++n) {
      const auto action = random() % 40;
      if (action < 12) {
        h = std::copysign(longest * (0.02 + 0.98 * unit(random)), h);
      } else if (action == 12) {
        stepper = d::stepper(stepper);
      } else if (action == 13) {
        stepper.reset();
      } else if (action == 14) {
        t += unit(random);
      } else if (action == 15) {
        y += 0.125;
        exact += 0.125;
      } else if (action == 16) {
        h = -h;
      }
      const double dt = action > 35 ? h * std::pow(10, -13 * unit(random)) : h;
      stepper.do_step(d::system, y, t, dt);
      t += dt;
      exact *= std::exp(-dt);
      // The local error is 251/720 h^5 y; a replaced node makes a gap up to 4/3 as long.
      bound = bound * std::exp(-dt) + std::abs(dt) * std::pow(longest, 4) * exact.upper(0);
      REQUIRE(distance(y, exact) < bound);
    }
  }
}
