#include "support/problems.hpp"

using bashforth = fz::adams_glm<4, pair_state>;
using pece = fz::adams_pece_glm<4, pair_state>;

namespace {

const pair_state start{number::triangular(0.9, 1, 1.1), number::triangular(-0.2, 0, 0.2)};
const system_of<pair_state> swing = oscillator;

} // namespace

TEST_CASE("bad steps and case lists are refused, and x is kept") {
  pair_state x = start;
  bashforth stepper;
  for (const double dt : {0.0, not_a_number, HUGE_VAL}) {
    CHECK_THROWS_AS(stepper.do_step(swing, x, 0.0, dt), std::invalid_argument);
  }
  CHECK_THROWS_AS(stepper.do_step(swing, x, not_a_number, 0.1), std::invalid_argument);
  bashforth mismatched{{case_i, case_i, case_ii}};
  CHECK_THAT(
      error_of<std::invalid_argument>([&] { mismatched.do_step(swing, x, 0.0, 0.1); }).what(),
      mentions("3 entries"));
  CHECK(x == start);
}

TEMPLATE_TEST_CASE("after a failure at any call, x is the last good state and the run goes on", "",
                   bashforth, pece) {
  pair_state expected = start;
  ode::integrate_n_steps(TestType{}, swing, expected, 0.0, 0.01, 20);

  const bool throws = GENERATE(true, false);
  for (std::size_t failing = 1; failing < 28; ++failing) {
    std::size_t calls = 0;
    const system_of<pair_state> faulty = [&](const pair_state& x, pair_state& dxdt, double t) {
      oscillator(x, dxdt, t);
      if (calls++ == failing) {
        dxdt[1].set_ends(7, 0, not_a_number);
        if (throws) {
          throw std::range_error("from the system");
        }
      }
    };
    TestType stepper;
    pair_state x = start;
    int failures = 0;
    for (int n = 0; n < 20;) {
      const pair_state before = x;
      try {
        stepper.do_step(faulty, x, n * 0.01, 0.01);
        ++n;
      } catch (const std::range_error&) {
        REQUIRE(++failures == 1);
        REQUIRE(x == before);
      } catch (const fz::non_finite_error& error) {
        REQUIRE(++failures == 1);
        REQUIRE(x == before);
        REQUIRE((error.level() == 7 && error.alpha() == 0.7));
      }
    }
    CAPTURE(failing, throws);
    CHECK(failures == 1);
    CHECK(distance(x[0], expected[0]) < 1e-9);
  }
}

TEST_CASE("a NaN in any one end of the state is found at once") {
  for (std::size_t end = 0; end < 44; ++end) {
    bashforth stepper;
    pair_state x = start;
    const double t = ode::integrate_n_steps(std::ref(stepper), swing, x, 0.0, 0.01, 5);
    number& u = x[end / 22];
    const std::size_t j = end % 11;
    u.set_ends(j, end % 22 < 11 ? not_a_number : u.lower(j), end % 22 < 11 ? u.upper(j) : HUGE_VAL);
    const auto error = error_of<fz::non_finite_error>([&] { stepper.do_step(swing, x, t, 0.01); });
    CHECK((error.component() == end / 22 && error.level() == j));
  }
}

TEST_CASE("ends near the largest double are no overflow") {
  const pair_state huge{number::triangular(1e308, 1.2e308, 1.5e308), 0};
  pair_state x = huge;
  const system_of<pair_state> still = [](const pair_state&, pair_state& dxdt, double) {
    dxdt = {};
  };
  ode::integrate_n_steps(bashforth{}, still, x, 0.0, 0.1, 10);
  CHECK(x == huge);
}

TEST_CASE("derivatives of another length or grid are refused") {
  using state = std::vector<run_time_number>;
  const state before{run_time_number::triangular(1, 2, 3)};
  state x = before;
  fz::adams_glm<2, state> stepper;
  for (const state& given :
       {state(2), state{run_time_number::triangular(1, 2, 3, fz::alpha_grid(5))}}) {
    const auto wrong = [&](const state&, state& dxdt, double) { dxdt = given; };
    CHECK_THROWS_AS(stepper.do_step(wrong, x, 0.0, 0.1), std::invalid_argument);
  }
  CHECK(x == before);
}
