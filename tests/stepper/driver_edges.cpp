#include "support/problems.hpp"

namespace {

using observer = std::function<void(const number&, double)>;
const number start = number::triangular(1, 2, 3);

// Calls check(stepper, system) for each kind of stepper, with the system y' = rate(t) y.
template <class Check>
void for_each_stepper(const std::function<double(double)>& rate, Check check) {
  const system_of<number> fuzzy = [&](const number& y, number& dydt, double t) {
    dydt = rate(t) * y;
  };
  const fz::adaptive_adams_glm<number> adaptive;
  check(fz::adams_glm<4, number>(), fuzzy);
  check(ode::make_controlled(1e-8, 1e-8, adaptive), fuzzy);
  check(ode::make_dense_output(1e-8, 1e-8, adaptive), fuzzy);
  check(fz::extension_stepper<number>(),
        system_of<double>([&](double y, double& dydt, double t) { dydt = rate(t) * y; }));
}

} // namespace

TEST_CASE("a run without an end goes on until the observer throws") {
  const double end = GENERATE(1e30, HUGE_VAL);
  for_each_stepper([](double) { return 1.0; },
                   [&](const auto& stepper, const auto& f) {
                     number y = start;
                     const observer stop = [](const number&, double t) {
                       if (t == 1) {
                         throw std::range_error("enough");
                       }
                     };
                     CHECK_THROWS_AS(ode::integrate_const(stepper, f, y, 0.0, end, 1.0 / 64, stop),
                                     std::range_error);
                     CHECK(distance(y, std::exp(1) * start) < 1e-6);
                   });
}

TEST_CASE("the system is not called past the end, where the last output rounds past it") {
  for_each_stepper([](double t) { return std::sqrt(0.3 - t); },
                   [](const auto& stepper, const auto& f) {
                     const number exact = std::exp(2 * std::pow(0.3, 1.5) / 3) * start;
                     number y = start;
                     ode::integrate_const(stepper, f, y, 0.0, 0.3, 0.1);
                     CHECK(distance(y, exact) < 4e-3);
                     ode::integrate_adaptive(stepper, f, y = start, 0.0, 0.3, 0.1);
                     CHECK(distance(y, exact) < 4e-3);
                   });
}

TEST_CASE("times far below epsilon are served") {
  for_each_stepper(
      [](double) { return 2e14; },
      [](const auto& stepper, const auto& f) {
        int outputs = 0;
        const observer check = [&](const number& y, double t) {
          ++outputs;
          REQUIRE(distance(y, std::exp(2e14 * t) * start) < 1e-6);
        };
        number y = start;
        ode::integrate_const(stepper, f, y, 0.0, 1e-15, 1e-16, check);
        CHECK(outputs == 11);
        ode::integrate_n_steps(stepper, f, y = start, 0.0, 1e-16, 10, check);
        ode::integrate_times(stepper, f, y = start, std::array{0.0, 1e-16, 2e-16}, 1e-16, check);
        ode::integrate_adaptive(stepper, f, y = start, 0.0, 1.5e-16, 1e-16, check);
        CHECK(distance(y, std::exp(0.03) * start) < 1e-6);
      });
}

TEST_CASE("a dt that leads away from the outputs is refused") {
  for_each_stepper(
      [](double) { return 1.0; },
      [](const auto& stepper, const auto& f) {
        const observer ignore = [](const number&, double) {};
        number y = start;
        CHECK_THAT(error_of<std::invalid_argument>([&] {
                     ode::integrate_times(stepper, f, y, std::array{0.0, 1.0, 2.0}, -0.1, ignore);
                   }).what(),
                   mentions("dt = -0.1"));
        CHECK_THROWS_AS(ode::integrate_const(stepper, f, y, 1.0, 0.0, 0.1, ignore),
                        std::invalid_argument);
        CHECK_THROWS_AS(ode::integrate_adaptive(stepper, f, y, 0.0, not_a_number, 0.1, ignore),
                        std::invalid_argument);
        CHECK_THROWS_AS(ode::integrate_const(stepper, f, y, 1e17, 1e17 + 64, 1.0, ignore),
                        std::invalid_argument);
        CHECK(ode::integrate_adaptive(stepper, f, y, 1.0, 1.0, 0.1, ignore) == 0);
        CHECK(y == start);
      });
}
