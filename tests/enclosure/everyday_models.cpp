// Wide inputs, kinks, disturbances and swept(). The dearest problems are checked by the benchmark.

#include "support/bound_problems.hpp"
#include "support/test.hpp"

namespace {

using bounds::about;
using pair = std::array<number, 2>;

// The cut at every level holds ends(alpha), and is wider by less than that share of the support.
template <class Ends>
void check_holds(const number& y, Ends ends, double share) {
  for (std::size_t j = 0; j < y.levels(); ++j) {
    const auto [lower, upper] = ends(y.alpha(j));
    CAPTURE(j);
    CHECK((y.lower(j) <= lower + 1e-14 && upper - 1e-14 <= y.upper(j)));
    CHECK((y.upper(j) - y.lower(j)) - (upper - lower) < share * width(y));
  }
}

const auto spin = [](const auto& x, auto& dxdt, const auto&) { dxdt = {x[1], -x[0]}; };

} // namespace

TEST_CASE("a substrate runs out, and a valve and a controller saturate") {
  const auto check = [](const auto& problem, std::size_t outputs) {
    const bounds::comparison found(problem.enclose(outputs), problem.sample(200, 2000, outputs));
    CAPTURE(problem.name);
    CHECK(found.escape < 1e-5);
    CHECK(found.excess < 0.05);
  };
  check(bounds::substrate(), 4);
  check(bounds::valve(), 4);
  check(bounds::saturation(), 2);
}

TEST_CASE("a shaken spring stays within what the worst disturbance does") {
  const auto spring = GENERATE(bounds::light_spring, bounds::damped_spring);
  const bounds::comparison found(
      spring.enclose(2), std::vector{spring.exact(spring.end / 2), spring.exact(spring.end)});
  CHECK(found.escape <= 0);
  CHECK(found.excess < 0.05);
}

TEST_CASE("a rate that varies in time gives the extreme solutions, and a forcing more") {
  const auto decay = [](const auto& y, auto& dydt, const auto&, const auto& k) { dydt = -k * y; };
  fz::enclosure_stepper<number> stepper;
  number y = about(10, 1);
  stepper.do_step(fz::inclusion_system(fz::generic_system(decay, about(2, 1))), y, 0.0, 3.0);
  check_holds(
      y,
      [](double a) {
        return std::pair((9 + a) * std::exp(3 * a - 9), (11 - a) * std::exp(-3 - 3 * a));
      },
      1e-9);
  CHECK(stepper.excess(0) < 1e-9);

  // A constant w would cancel itself.
  const auto forced = [](const auto&, auto& dydt, const auto& t, const auto& w) {
    dydt = w * cos(t);
  };
  stepper.do_step(fz::inclusion_system(fz::generic_system(forced, about(0, 1))), y = 0, 0.0,
                  std::acos(-1.0));
  check_holds(
      y, [](double a) { return std::pair(2 * a - 2, 2 - 2 * a); }, 0.01);
}

TEST_CASE("a disturbed proof goes on through doses, each of its own size") {
  const auto f = [](const auto& x, auto& dxdt, const auto&, const auto&) { dxdt = {x[1], -x[0]}; };
  const double half_turn = std::acos(-1.0);
  const auto kicks =
      fz::at_times({0.0, half_turn}, [](auto& x, const auto& dose) { x[0] += dose; });
  const auto model = fz::with_events(fz::generic_system(f, about(1, 0.1)), kicks);
  pair x{};
  fz::enclosure_stepper<pair>().do_step(fz::inclusion_system(model), x, 0.0, 2 * half_turn);
  check_holds(
      x[0], [](double a) { return std::pair(0.2 * a - 0.2, 0.2 - 0.2 * a); }, 0.01);
}

TEST_CASE("a large monotone system needs no polynomials") {
  const auto chain = [](const auto& x, auto& dxdt, const auto&) {
    for (std::size_t k = 0; k < x.size(); ++k) {
      dxdt[k] = k > 0 ? x[k - 1] - x[k] : -x[k];
    }
  };
  using coarse = fz::fuzzy_number<double, 2>;
  std::vector<coarse> x(300, coarse::triangular(1, 2, 3));
  fz::enclosure_stepper<std::vector<coarse>>({1e-2}).do_step(fz::generic_system(chain), x, 0.0,
                                                             1.0);
  CHECK((x[1].lower(0) <= 2 / std::exp(1) && 6 / std::exp(1) <= x[1].upper(0)));
  CHECK(width(x[1]) < 1.05 * 4 / std::exp(1));
}

TEST_CASE("the errors that an inclusion's bound ends in lead to the enclosure") {
  const auto f = [](const auto& x, auto& dxdt, const auto&) { dxdt = {x[1], -x[0] * x[0] * x[0]}; };
  const fz::inclusion_system system(fz::generic_system{f});
  const auto error_by = [&](auto stepper, auto... checker) {
    pair x{about(1, 0.1), 0};
    return error_of<std::runtime_error>([&] {
      ode::integrate_const(stepper, system, x, 0.0, 100.0, 0.1, ode::null_observer(), checker...);
    });
  };
  const auto hint = mentions("enclosure_stepper");
  CHECK_THAT(error_by(fz::adams_glm<2, pair>()).what(), hint);
  CHECK_THAT(error_by(fz::adaptive_adams_glm<pair>()).what(), hint);
  CHECK_THAT(error_by(fz::adaptive_adams_glm<pair>(), ode::max_step_checker(50)).what(), hint);
}

TEST_CASE("swept() holds all times of the last step, and no others") {
  fz::enclosure_stepper<pair> stepper;
  CHECK_THROWS_AS(stepper.swept(), std::logic_error);
  const double direction = GENERATE(1.0, -1.0);
  pair x{0, about(direction, 0.1)};
  const fz::generic_system system(spin);
  stepper.do_step(system, x, 0.0, direction);
  stepper.do_step(system, x, direction, direction);
  check_holds(
      stepper.swept()[0],
      [](double a) { return std::pair((0.9 + a / 10) * std::sin(1), 1.1 - a / 10); }, 0.01);

  // What the user does between steps belongs to neither.
  x[0] += 10;
  stepper.do_step(system, x, 2 * direction, direction / 1000);
  CHECK(stepper.swept()[0].lower(0) > 10);
}

TEST_CASE("swept() holds both sides of an edit, and pieces that the step has split") {
  const auto logistic = [](const auto& y, auto& dydt, const auto& t) {
    dydt = y * (1 - y) * cos(t);
  };
  const auto halve = fz::at_times({1.5}, [](auto& y) { y = y / 2; });
  number y = number::triangular(0.01, 0.5, 0.9);
  fz::enclosure_stepper<number> stepper;
  stepper.do_step(fz::with_events(fz::generic_system(logistic), halve), y, 0.0, 1.6);
  check_holds(
      stepper.swept(),
      [](double a) {
        const auto at = [](double start) {
          return 1 / (1 + (1 / start - 1) * std::exp(-std::sin(1.5)));
        };
        const double least = 0.01 + 0.49 * a;
        return std::pair(std::min(least, at(least) / 2), at(0.9 - 0.4 * a));
      },
      0.01);
}

TEST_CASE("a step that fails leaves the proof and swept() as they were") {
  const auto pole = [](const auto& x, auto& dxdt, const auto&) {
    const auto& same = x[0];
    dxdt = {1 / (x[0] - same), x[1]};
  };
  pair x{about(1, 0.1), 0};
  fz::enclosure_stepper<pair> stepper;
  stepper.do_step(fz::generic_system(spin), x, 0.0, 1.0);
  fz::enclosure_stepper<pair> spared = stepper;
  pair y = x;
  CHECK_THROWS_AS(stepper.do_step(fz::generic_system(pole), x, 1.0, 1.0), fz::enclosure_error);
  CHECK(stepper.swept() == spared.swept());
  stepper.do_step(fz::generic_system(spin), x, 1.0, 1.0);
  spared.do_step(fz::generic_system(spin), y, 1.0, 1.0);
  CHECK(x == y);
}

TEST_CASE("a solution may stay on a kink") {
  const auto scarcer = [](const auto& x, auto& dxdt, const auto&, const auto& k) {
    dxdt[0] = dxdt[1] = -k * min(x[0], x[1]);
  };
  pair x{1, 1};
  fz::enclosure_stepper<pair>({0.05}).do_step(fz::generic_system(scarcer, about(1, 0.005)), x, 0.0,
                                              0.25);
  check_holds(
      x[0],
      [](double a) {
        return std::pair(std::exp(-(1.005 - 0.005 * a) / 4), std::exp(-(0.995 + 0.005 * a) / 4));
      },
      0.1);
}

TEST_CASE("one equation keeps a bound where it is not proved monotone in a parameter") {
  const auto gompertz = [](const auto& y, auto& dydt, const auto&, const auto& rate,
                           const auto& most) { dydt = rate * y * log(most / y); };
  const fz::generic_system system(gompertz, about(0.3, 0.2), about(125, 75));
  number y = about(0.505, 0.495);
  fz::enclosure_stepper<number>({0.01, 1e7}).do_step(system, y, 0.0, 30.0);
  check_holds(
      y,
      [](double a) {
        const auto end = [](double side) {
          const double most = 125 + 75 * side;
          return most * std::pow((0.505 + 0.495 * side) / most, std::exp(-30 * (0.3 + 0.2 * side)));
        };
        return std::pair(end(a - 1), end(1 - a));
      },
      0.05);
}

TEST_CASE("a tank with a disturbed inflow fills from empty") {
  const auto tank = [](const auto& y, auto& dydt, const auto&, const auto& inflow) {
    dydt = inflow - sqrt(y);
  };
  number y = 0;
  fz::enclosure_stepper<number>().do_step(
      fz::inclusion_system(fz::generic_system(tank, about(0.75, 0.25))), y, 0.0, 80.0);
  check_holds(
      y, [](double a) { return std::pair(std::pow(0.5 + a / 4, 2), std::pow(1 - a / 4, 2)); },
      0.01);
}
