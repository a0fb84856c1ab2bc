// extension_solution. The larger models of real_models.hpp are checked by the benchmark.

#include "support/real_models.hpp"
#include "support/test.hpp"

#if defined(__linux__)
#include <fcntl.h>
#include <unistd.h>
#include <chrono>
#include <cstdlib>
#include <thread>
#endif

namespace {

using namespace event_models;

ODEINT_FUZZY_STRUCT(body, gut, blood);
ODEINT_FUZZY_STRUCT(patient, absorption, elimination, dose);

const auto blood = [](const auto& x, double, const auto&) { return x.blood; };
const auto gut = [](const auto& x, double, const auto&) { return x.gut; };

auto tablets(const patient<number>& inputs, const std::vector<double>& times = {0},
             double end = 24) {
  const auto f = [](const auto& x, auto& dxdt, const auto&, const auto& p) {
    dxdt = {-p.absorption * x.gut, p.absorption * x.gut - p.elimination * x.blood};
  };
  return fz::extension_solution(
      fz::with_events(fz::generic_system(f, inputs),
                      fz::at_times(times, [](auto& x, const auto& p) { x.gut += p.dose; })),
      body<number>(), 0, end);
}

// Bateman's function, for an absorption of 1 and a dose of 100.
double level(double k, double t) {
  return 100 / (1 - k) * (std::exp(-k * t) - std::exp(-t));
}

// Of a function of one input.
template <class Answer, class Function>
void check_answer(const Answer& found, Function f, const number& k) {
  const number exact = fz::image(f, k, 1000);
  CHECK(distance(found.value, exact) < 1e-6 * width(exact));
  CHECK(distance(found.value, exact) <= 10 * found.error_estimate);
  CHECK(found.error_estimate < 1e-4 * width(exact));
}

} // namespace

TEST_CASE("each question agrees with Bateman's function") {
  const number k = within(0.2, 0.3);
  const auto run = tablets({1, k, 100});
  const auto peak_time = [](double u) { return std::log(u) / (u - 1); };
  check_answer(
      run.at(blood, 5), [](double u) { return level(u, 5); }, k);
  check_answer(
      run.largest(blood), [&](double u) { return level(u, peak_time(u)); }, k);
  check_answer(
      run.largest(blood, 6, 9), [](double u) { return level(u, 6); }, k);
  check_answer(
      run.smallest(blood, 1, 7), [](double u) { return std::min(level(u, 1), level(u, 7)); }, k);
  check_answer(run.time_of_largest(blood), peak_time, k);
  check_answer(
      run.integral(blood, 0, 10),
      [](double u) { return (100 - 100 * std::exp(-10) - level(u, 10)) / u; }, k);
  const auto half_gone = [](const auto& x, double t, const auto& p) {
    return t > 0 ? 50 * p.elimination - x.gut : -1;
  };
  check_answer(
      run.time_to(half_gone), [](double u) { return -std::log(u / 2); }, k);
  CHECK(run.time_to([](const auto& x, double, const auto&) { return x.blood - 100; }).value ==
        number(24));
  CHECK(run.at(blood, 5).witness(5).upper["elimination"] == k.lower(5));
}

TEST_CASE("the sides of an edit") {
  const number dose = within(100, 0.1);
  const auto run = tablets({1, 0.2, dose}, {0, 0.3, 1}, 1);
  const double left = std::exp(-0.3);
  CHECK(run.at(gut, 0).value == dose);
  CHECK(distance(run.at(gut, 3 * 0.1).value, left * dose) < 1e-6);
  CHECK(distance(run.at(gut, 1).value, (1 + left) * std::exp(-0.7) * dose) < 1e-6);
  CHECK(distance(run.largest(gut, 0, 3 * 0.1).value, dose) < 1e-6);
  CHECK(distance(run.largest(gut, 0.1, 1).value, (1 + left) * dose) < 1e-6);
  CHECK(distance(run.smallest(gut).value, left * dose) < 1e-6);
  CHECK(distance(run.smallest(gut, 0.3, 0.4).value, (1 + left) * std::exp(-0.1) * dose) < 1e-6);
}

TEST_CASE("observers get numbers, arrays, vectors and structs") {
  const number k = within(0.2, 0.3);
  const auto run = tablets({1, k, 100});
  const auto exact = [&](double t) {
    return number(fz::image([&](double u) { return level(u, t); }, k, 10));
  };
  // The second takes two blocks.
  const double dt = GENERATE(0.1, 0.02);
  const fz::recorder<body<number>> seen;
  run.observe([](const auto& x, double, const auto&) { return x; }, dt, seen);
  REQUIRE(seen.size() == static_cast<std::size_t>(std::lround(24 / dt)) + 1);
  double worst = 0;
  for (std::size_t n = 0; n < seen.size(); ++n) {
    worst = std::max(worst, distance(seen.states()[n].blood, exact(seen.times()[n])));
  }
  CHECK(worst < 1e-5);

  int calls = 0;
  const auto check_last = [&](const auto& cuts, double t) {
    calls += distance(cuts.back(), exact(t)) < 1e-5 ? 1 : 0;
  };
  run.observe(
      [](const auto& x, double, const auto&) {
        return std::array{x.gut, x.blood};
      },
      {0, 1.5, 24}, check_last);
  run.observe([](const auto& x, double, const auto&) { return std::vector(3, x.blood); },
              std::vector{2, 3}, check_last);
  CHECK(calls == 5);
}

TEST_CASE("influences agree with a closed form") {
  // What is in the gut is dose * exp(-absorption t).
  const auto found =
      tablets({within(1, 0.3), within(0.2, 0.3), within(100, 0.1)}).at(gut, 2).influences();
  const double all = 110 * std::exp(-1.4) - 90 * std::exp(-2.6);
  REQUIRE(found.size() == 3);
  CHECK(found[0].name == "absorption");
  CHECK_THAT(found[0].share, near(1 - 20 * std::exp(-2) / all, 1e-6));
  CHECK_THAT(found[1].share, near(1 - 100 * (std::exp(-1.4) - std::exp(-2.6)) / all, 1e-6));
  CHECK(text_of(found) ==
        "input        share\nabsorption    87%\ndose          16%\nelimination    0%\n");
}

TEST_CASE("a witness tells crisp parameters from fuzzy ones, in their order") {
  const auto f = [](const auto&, auto& dydt, const auto&, const auto& table, const auto& p) {
    dydt = table.back() * p.dose - p.absorption;
  };
  const fz::generic_system model(f, std::vector<int>(1000, 3),
                                 patient<number>{within(1, 0.5), 7, within(10, 0.1)});
  const auto y = [](double u, double, const auto&, const auto&) { return u; };
  // The answer outlives its solution.
  const auto found = fz::extension_solution(model, number(0), 0, 1).at(y, 1);
  const std::vector<double> most = found.witness().upper.parameters;
  REQUIRE(most.size() == 1003);
  CHECK(std::vector(most.end() - 4, most.end()) == std::vector{3.0, 0.5, 7.0, 11.0});
  CHECK(text_of(found.witness().upper) == "absorption = 0.5, dose = 11, 1002 crisp inputs");
  CHECK_THROWS_WITH(found.witness().upper["rate"], mentions("called rate among absorption = 0.5"));
  CHECK_THROWS_WITH(found.witness(-1), mentions("11 levels has no level -1"));
}

TEST_CASE("a triangular_number gets its support and its peak") {
  using triangle = fz::triangular_number<double>;
  const auto decay = [](const auto& y, auto& dydt, const auto&, const auto& k) { dydt = -k * y; };
  const fz::extension_solution run(fz::generic_system(decay, triangle::triangular(1, 2, 4)),
                                   triangle(1), 0, 1);
  const triangle left = run.at([](double y, double, double) { return y; }, 1).value;
  const auto exact = triangle::triangular(std::exp(-4), std::exp(-2), std::exp(-1));
  CHECK(hausdorff_distance(left, exact) < 1e-7);
}

TEST_CASE("questions on events, against independent optimisers") {
  const auto run = fz::extension_solution(ball(), flight<number>(), 0, 10);
  CHECK(landing.error_of(
            run.at([](const auto& x, double, const auto&) { return x.distance; }, 10).value) <
        1e-5);
  CHECK(landing_time.error_of(run.time_to(depth).value) < 1e-5);

  const auto is_high = [](const auto& x, double, const auto&) { return x.blood > 50; };
  CHECK(support{2.2049699, 5.2401344}.error_of(
            tablets({within(1, 0.3), within(0.2, 0.3), 100}).integral(is_high).value) < 1e-5);

  const auto amount = [](double y, double, const auto&) { return y; };
  CHECK(after_infusion.error_of(
            fz::extension_solution(infusion(), number(0), 0, 24).at(amount, 24).value) < 1e-5);
  CHECK(after_uncertain_infusion.error_of(
            fz::extension_solution(uncertain_infusion(), number(0), 0, 24).at(amount, 24).value) <
        1e-5);
}

TEST_CASE("a cell's thermal runaway is timed, and a bistable tumour is followed") {
  CHECK(real_models::runaway_time.error_of(real_models::time_to_runaway().value) < 1e-5);
  using real_models::tumour;
  CHECK(real_models::shortfall_and_excess_of<tumour>(real_models::observe<tumour>(12))[0] <
        tumour::reach);
}

TEST_CASE("a dose whose lag may be zero comes once, also in float") {
  using single = fz::fuzzy_number<float, 3>;
  const auto around = [](float middle) { return single::triangular(0, middle, 2 * middle); };
  const auto model = fz::with_events(
      fz::generic_system(
          [](const auto& x, auto& dxdt, double, const auto& p) { dxdt = -p[1] * p[2] * x; },
          std::array{around(1), around(0.2F), around(1)}),
      fz::when([](float, double t, const auto& p) { return t - p[0]; },
               [](float& x, const auto&) { x += 100; }));
  const auto amount = [](float x, double, const auto&) { return x; };
  CHECK(fz::extension_solution(model, single(0), 0, 24).largest(amount).value == single(100));
  const auto hump = [](float x, double t, const auto& p) { return x * (t - p[0]); };
  CHECK_THAT(fz::extension_solution(model, single(0), 0, 24).time_of_largest(hump).value.lower(0),
             near(1 / (0.4 * 2), 0.01));
}

TEST_CASE("a run may go backwards, and a quick decay may grow again") {
  const auto y = [](double u, double, double) { return u; };
  const number k = number::triangular(1, 1.5, 2);
  const auto decay =
      fz::with_parameters([](double u, double& dudt, double, double r) { dudt = -r * u; }, k);
  check_answer(
      fz::extension_solution(decay, number(1), 2, 0).at(y, 1), [](double r) { return std::exp(r); },
      k);
  check_answer(
      fz::extension_solution(decay, number(1), 2, 0).integral(y, 2, 1),
      [](double r) { return (1 - std::exp(r)) / r; }, k);

  const auto season = fz::with_parameters(
      [](double u, double& dudt, double t, double r) { dudt = 40 * r * (t - 2) * u; }, k);
  check_answer(
      fz::extension_solution(season, number(1), 0, 4).at(y, 3.99),
      [](double r) { return std::exp(20 * r * 3.99 * -0.01); }, k);
  CHECK_THAT(
      fz::extension_solution(season, number(1), 0, 4).at(y, 2).value.lower(0) / std::exp(-160),
      near(1, 1e-5));
}

TEST_CASE("a solution refuses bad input") {
  const auto run = tablets({1, within(0.2, 0.3), 100});
  const auto ignore = [](const number&, double) {};
  CHECK_THROWS_WITH(run.at(blood, 25),
                    mentions("t = 25 lies outside the solution's span from 0 to 24"));
  CHECK_THROWS_WITH(run.largest(blood, 3, 3), mentions("the window from 3 to 3 is empty"));
  CHECK_THROWS_WITH(run.observe(blood, 0, ignore), mentions("at a spacing of 0"));
  CHECK_THROWS_WITH(run.observe(blood, {2, 1}, ignore), mentions("1 comes after 2"));
  CHECK_THROWS_WITH(
      run.integral([](const auto& x, double, const auto&) { return std::log(x.blood); }),
      mentions("-inf on a trajectory at t = 0"));
  CHECK_THROWS_WITH(run.at(blood, 1).witness(11), mentions("no level 11"));
  CHECK_THROWS_WITH(tablets({1, 1, 1}, {0}, 0), mentions("two different finite times"));

  const fz::extension_solution growth([](double u, double& dudt, double) { dudt = u * u; },
                                      within(1, 0.5), 0, 2);
  const auto y = [](double u, double) { return u; };
  CHECK_THAT(growth.at(y, 0.5).value.upper(0), near(6, 1e-5));
  CHECK_THROWS_WITH(growth.at(y, 0.7),
                    mentions("blows up") && mentions("The trajectory has x[0] = 1."));
  CHECK_THROWS_AS(growth.largest(y), fz::non_finite_error);
}

TEST_CASE("the exponential on lanes is as good as the C library's") {
  using lanes = fz::detail::all_lanes<double>;
  std::mt19937 random(21);
  double worst = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    std::uniform_real_distribution<double> draw(-720.0 / (trial % 50 + 1),
                                                705.0 / (trial % 50 + 1));
    const lanes x = lanes::gather([&](std::size_t) { return draw(random); });
    const lanes y = evaluate(fz::detail::elementary::exp_function(), x);
    for (std::size_t lane = 0; lane < lanes::size; ++lane) {
      worst = std::max(worst, std::abs(y[lane] - std::exp(x[lane])) / (std::exp(x[lane]) + 1e-300));
    }
  }
  CHECK(worst < 2 * std::numeric_limits<double>::epsilon());
}

#if defined(__linux__)
TEST_CASE("a long search shows its progress on a terminal, if it is asked to") {
  const auto written_with = [](bool show_progress) {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    REQUIRE((terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0));
    const int line = open(ptsname(terminal), O_WRONLY | O_NOCTTY);
    const int usual = dup(STDERR_FILENO);
    dup2(line, STDERR_FILENO);
    fz::extension_options options;
    options.show_progress = show_progress;
    const auto decay = [](const auto& y, auto& dydt, const auto&) { dydt = -y; };
    // The samples alone take over a second.
    const auto slow = [](double y, double) {
      std::this_thread::sleep_for(std::chrono::milliseconds(y > 0.5 ? 0 : 1));
      return y;
    };
    const number start = within(1, 0.1);
    fz::extension_solution(fz::generic_system(decay), start, 0, 8, options)
        .observe(slow, 1.0, ode::null_observer());
    dup2(usual, STDERR_FILENO);
    close(usual);
    close(line);
    std::string text;
    for (char next = 0; read(terminal, &next, 1) == 1;) {
      text += next;
    }
    close(terminal);
    return text;
  };
  CHECK_THAT(written_with(true), mentions("100%"));
  CHECK(written_with(false).empty());
}
#endif
