// Models on which a guess of the default flow, or a question, could give a wrong number.

#include "support/test.hpp"

namespace {

using three = std::array<number, 3>;
using pair = std::array<number, 2>;
using pair_of_reals = std::array<double, 2>;

void check_support(const number& u, double lower, double upper, double share = 1e-4) {
  CHECK_THAT(u.lower(0), near(lower, share * (upper - lower)));
  CHECK_THAT(u.upper(0), near(upper, share * (upper - lower)));
}

const number around_1 = number::triangular(0.9, 1, 1.1);

// x' = k x^power, with the events given.
template <class... Events>
auto growth(const number& k, int power, double from, double to, Events... events) {
  const auto f = [power](const auto& x, auto& dxdt, const auto&, const auto& rate) {
    dxdt = power == 0 ? rate : power == 1 ? rate * x : rate * x * x;
  };
  return fz::extension_solution(fz::with_events(fz::generic_system(f, k), events...), number(1),
                                from, to);
}
using quantity = std::function<double(double x, double t, double k)>;
using comparison = std::function<bool(double x, double t, double k)>;

} // namespace

TEST_CASE("the transient of a stiff chain is not taken for a slide") {
  const double fast = GENERATE(3e4, 2e5, 7e5, 1e7);
  const double end = GENERATE(3.0, 10.0, 50.0);
  CAPTURE(fast, end);
  const number rate = number::triangular(0.8, 1, 1.3);
  const auto chain = [fast](const auto& x, auto& dxdt, const auto&, const auto& a, const auto& b) {
    dxdt = {-a * x[0], a * x[0] - fast * b * x[1], fast * b * x[1] - a * x[2]};
  };
  const auto exact = [&](double a, double b) {
    const double c = fast * b;
    const double held = a / (c - a);
    return std::exp(-2 * a) * (1 + 2 * c * held + c * (1 - held) / (c - a));
  };
  const fz::generic_system model(chain, rate, rate);
  const auto last = [](const auto& x, double, double, double) { return x[2]; };
  check_support(fz::extension_solution(model, three{1, 1, 1}, 0, end).at(last, 2).value,
                exact(1.3, 1.3), exact(0.8, 0.8));
}

TEST_CASE("a component that dips by 16 decades keeps its digits beside a stiff one of any unit") {
  const double unit = GENERATE(1e-6, 1.0, 1e6, 1e15);
  CAPTURE(unit);
  const auto f = [unit](const auto& x, auto& dxdt, double t, const auto& k) {
    dxdt = {-k * std::cos(pi * t / 20) * x[0], -1e4 * (x[1] - unit * (1 + 0.01 * t))};
  };
  const fz::generic_system model(f, number::triangular(5.4, 6, 6.6));
  const auto exact = [](double k) { return std::exp(-k * 20 / pi * std::sin(pi * 19 / 20)); };
  const auto first = [](const auto& x, double, double) { return x[0]; };
  check_support(fz::extension_solution(model, pair{1, unit}, 0, 20).at(first, 19).value, exact(6.6),
                exact(5.4), 1e-3);
  pair x{1, unit};
  fz::extension_stepper<pair>().do_step(model, x, 0.0, 19.0);
  check_support(x[0], exact(6.6), exact(5.4));
}

TEST_CASE("a trajectory is not followed past its answer") {
  const quantity beyond_10 = [](double x, double, double) { return x - 10; };
  check_support(growth(number::triangular(0.5, 1, 2), 2, 0, 5).time_to(beyond_10).value, 0.45, 1.8);

  // A cell's voltage is not defined once it is empty.
  const number drain = -1 / number::triangular(1.8, 2, 2.2);
  const quantity flat = [](double s, double, double) { return 3.2 - (3.65 + 0.1 * std::log(s)); };
  const double used = 1 - std::exp(-4.5);
  const double end = GENERATE(5.0, 500.0);
  check_support(growth(drain, 0, 0, end).time_to(flat).value, 1.8 * used, 2.2 * used);
  const quantity is_in_use = [](double s, double, double) { return s > 0.0112 ? 1 : 0; };
  const quantity root = [](double s, double, double) { return -1 - std::sqrt(s); };
  check_support(
      growth(drain, 0, 0, end, fz::when(root), fz::stop_when(flat)).integral(is_in_use).value,
      1.8 * 0.9888, 2.2 * 0.9888);
  CHECK_THROWS_AS(growth(drain, 0, 0, end).time_to(root), std::domain_error);
}

TEST_CASE("a comparison means the first time that it holds") {
  const comparison is_half_gone = [](double x, double, double) { return x < 0.5; };
  check_support(growth(-around_1, 1, 0, 5).time_to(is_half_gone).value, std::log(2) / 1.1,
                std::log(2) / 0.9);
}

TEST_CASE("a stopped trajectory has reached its level, and a new run from there stops too") {
  const double level = GENERATE(3.0, 2.2, 1e3 / 7);
  const int form = GENERATE(0, 1);
  CAPTURE(level, form);
  const quantity g = [=](double x, double, double) {
    return form == 0 ? x - level : x * x * x - std::pow(level, 3) * (1 + 1e-15);
  };
  const auto run =
      growth(around_1, 1, 0, 9, fz::when(quantity([](auto...) { return -1; })), fz::stop_when(g));
  const quantity is_below = [=](double x, double t, double k) { return g(x, t, k) < 0; };
  check_support(run.integral(is_below).value, std::log(level) / 1.1, std::log(level) / 0.9);

  const auto model = fz::with_events([](double x, double& dxdt, double) { dxdt = x; },
                                     fz::stop_when([=](double x, double t) { return g(x, t, 0); }));
  number x = around_1;
  for (int call = 0; call < 2; ++call) {
    fz::extension_stepper<number>().do_step(model, x, 0.0, 9.0);
    CHECK(distance(x, number(level)) < 1e-12 * level);
  }
}

TEST_CASE("an event that comes again at once, but only once, is no chatter") {
  const auto f = [](const pair_of_reals&, pair_of_reals& dxdt, double, double k) { dxdt = {k, 0}; };
  const auto is_full = [](const pair_of_reals& x, double, double) { return x[0] - 1; };
  const auto drain = [](pair_of_reals& x, double) { x[0] -= std::exchange(x[1], 1); };
  const auto model = fz::with_events(fz::with_parameters(f, around_1), fz::when(is_full, drain));
  const auto level = [](const pair_of_reals& x, double, double) { return x[0]; };
  check_support(fz::extension_solution(model, pair{0, 1e-13}, 0, 1.5).at(level, 1.5).value, 0.35,
                0.65);
}

TEST_CASE("the higher of two humps is the largest, whatever the offset") {
  const double offset = GENERATE(0.0, 101'325.0, -1e8);
  const quantity humps = [=](double x, double, double) {
    return offset + (1 + x / 1000) * std::sin(x);
  };
  const auto found = growth(around_1, 0, 0, 10).time_of_largest(humps);
  const double top = 2.5 * pi + 1 / (1000 + 2.5 * pi) - 1;
  check_support(found.value, top / 1.1, top / 0.9, 1e-3);
}

TEST_CASE("a decay keeps the digits that a quantity needs, on a span of any length") {
  const double end = GENERATE(60.0, 2e3, 1e5);
  CAPTURE(end);
  const auto run = growth(-around_1, 1, 0, end);
  const quantity logarithm = [](double x, double, double) { return std::log(x); };
  check_support(run.at(logarithm, 50).value, -55, -45);
  for (const double level : {1e-7, 1e-15, 1e-22}) {
    const quantity is_gone = [=](double x, double, double) { return level - x; };
    check_support(run.time_to(is_gone).value, -std::log(level) / 1.1, -std::log(level) / 0.9);
  }
}

TEST_CASE("a cell that rests at zero costs no search") {
  using ring = std::vector<number>;
  constexpr std::size_t cells = 20;
  const auto calls_with = [](double shift) {
    std::size_t calls = 0;
    const auto f = [&calls](const auto& x, auto& dxdt, double, const auto& k, const auto&) {
      ++calls;
      for (std::size_t i = 0; i < cells; ++i) {
        dxdt[i] = k * (x[(i + cells - 1) % cells] - 2 * x[i] + x[(i + 1) % cells]);
      }
    };
    const auto wave = [shift](auto& x, const auto&, const auto& height) {
      for (std::size_t i = 0; i < cells; ++i) {
        x[i] = height * std::cos(pi * static_cast<double>(i) / 10 + shift);
      }
    };
    const auto model = fz::with_events(
        fz::generic_system(f, number::triangular(1, 2, 3), number::triangular(1, 2, 4)),
        fz::at_times({0.0}, wave));
    ring x(cells, number(0));
    ode::integrate_n_steps(fz::extension_stepper<ring>(), model, x, 0.0, 0.5, 4);
    const double rate = 2 * (2 * std::cos(pi / 10) - 2);
    check_support(x[0], std::cos(shift) * std::exp(3 * rate), 4 * std::cos(shift) * std::exp(rate));
    return calls;
  };
  CHECK(calls_with(0) < 5 * calls_with(0.1));
}

TEST_CASE("the level at which a tank is refilled costs no search") {
  std::size_t calls = 0;
  const auto f = [&calls](double x, double& dxdt, double, double k) {
    ++calls;
    dxdt = -k * x;
  };
  const auto tank = fz::with_events(
      fz::with_parameters(f, around_1),
      fz::when([](double x, double, double) { return 0.5 - x; }, [](double& x, double) { x = 1; }));
  const fz::extension_solution run(tank, around_1, 0, 5);
  const quantity level = [](double x, double, double) { return x; };
  CHECK(distance(run.smallest(level).value, number(0.5)) < 1e-12);
  const std::size_t for_smallest = std::exchange(calls, 0);
  run.integral(level);
  CHECK(for_smallest < 2 * calls);
}

TEST_CASE("nothing has an influence on a conserved total") {
  const double unit = GENERATE(1e-9, 1.0, 1e9);
  const auto f = [](const auto& x, auto& dxdt, double, const auto& p) {
    const auto flow = p[1] * x[0] * x[0] - p[2] * x[1];
    dxdt = {-flow, flow};
  };
  const fz::generic_system model(f, three{around_1, around_1 / unit, around_1});
  const auto total = fz::extension_solution(model, pair{3 * unit, unit}, 0, 10)
                         .at([](const auto& x, double, const auto&) { return x[0] + x[1]; }, 10);
  CHECK(distance(total.value, number(4 * unit)) < 1e-12 * unit);
  for (const fz::influence& each : total.influences()) {
    CHECK(each.share == 0);
  }
}

TEST_CASE("an answer that no steps can settle is refused") {
  const auto lorenz = [](const auto& x, auto& dxdt, double, const auto& r) {
    dxdt = {10 * (x[1] - x[0]), x[0] * (r - x[2]) - x[1], x[0] * x[1] - 8.0 / 3 * x[2]};
  };
  const fz::extension_solution run(fz::generic_system(lorenz, 28 * around_1), three{1, 1, 1}, 0,
                                   60);
  CHECK_THROWS_WITH(run.at([](const auto& x, double, double) { return x[0]; }, 60),
                    mentions("does not settle by t = 60"));
}
