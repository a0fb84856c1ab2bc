// Every part of the proof against 50 digits. It is built without optimisation and with the most.

#include <array>
#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <cfenv>
#include <odeint_fuzzy/enclosure/enclosure_stepper.hpp>
#include <odeint_fuzzy/system/inclusion_system.hpp>
#include <random>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#include "support/catch.hpp"
#include "support/formulas.hpp"

namespace {

namespace fz = odeint_fuzzy;
namespace proof = fz::detail::proof;
using formulas::op;
using formulas::polynomial;
using number = fz::fuzzy_number<double, 3>;
using state = std::array<number, 2>;

struct dice {
  std::mt19937_64 engine{7};

  double between(double a, double b) { return std::uniform_real_distribution<>(a, b)(engine); }
  std::size_t below(std::size_t count) { return engine() % count; }
  // Often an end, where bounds are tightest.
  double in(double a, double b) { return below(2) == 0 ? between(a, b) : below(2) == 0 ? a : b; }
};

// The formula on two arguments, as the derivative of the first.
proof::tape tape_of(const formulas::formula& steps) {
  proof::tape system;
  const auto input = [&] {
    return proof::symbol::of(proof::term::variable(system, proof::operation::input, false));
  };
  const std::size_t last =
      formulas::run<proof::symbol>(steps, {input(), input()}).back().value.node_on(system);
  system.derivatives = {last};
  return system;
}

template <class Arithmetic, class Value>
Value evaluate(proof::taylor_series<Arithmetic>& series, const formulas::formula& steps,
               const Value& a, const Value& b) {
  std::vector<proof::interval> box;
  for (const Value* const each : {&a, &b}) {
    if constexpr (std::is_same_v<Value, proof::interval>) {
      box.push_back(*each);
    } else {
      box.push_back(series.arithmetic.range(*each));
    }
  }
  const proof::tape system = proof::without_kinks(tape_of(steps), box, 0.0);
  series.lay_out(system, 1);
  series.at(0, 0) = a;
  series.at(1, 0) = b;
  series.expand(system, 0, 1, 1);
  return series.at(system.derivatives[0], 0);
}

// Degree by degree, and within a degree as in a dictionary.
polynomial written_out(const std::vector<double>& coefficients, std::size_t variables) {
  polynomial terms{{0, {}}};
  for (std::size_t m = 0; terms.size() < coefficients.size(); ++m) {
    for (std::size_t v = m == 0 ? 0 : terms[m].second.back(); v < variables; ++v) {
      terms.push_back(terms[m]);
      terms.back().second.push_back(v);
    }
  }
  for (std::size_t m = 0; m < terms.size(); ++m) {
    terms[m].first = coefficients.at(m);
  }
  return terms;
}

polynomial constant(double value) {
  return {{value, {}}};
}

// Each derivative is a multiple of the parameter and the other component, plus two random terms.
// Their arguments are squeezed into (0.2, 0.8), where every function is smooth.
formulas::formula random_model(dice& random, std::size_t& next_op) {
  formulas::formula steps;
  const auto add = [&](op does, std::size_t a, std::size_t b = 0, double constant = 0) {
    steps.push_back({does, a, b, constant});
    return steps.size() + 3;
  };
  std::size_t sums[2];
  for (std::size_t k = 0; k < 2; ++k) {
    sums[k] = add(op::scale, add(op::multiply, 1 - k, 2), 0, random.between(-1, 1));
    for (int term = 0; term < 2; ++term) {
      const std::size_t wave = add(op::scale, add(op::sin, random.below(4)), 0, 0.3);
      const std::size_t value = add(
          static_cast<op>(next_op++ % static_cast<std::size_t>(op::count)),
          add(op::shift, wave, 0, 0.5), add(op::shift, add(op::square, random.below(4)), 0, 1.5));
      sums[k] = add(op::add, sums[k], add(op::scale, value, 0, random.between(-0.5, 0.5)));
    }
  }
  add(op::scale, sums[0], 0, 1);
  add(op::scale, sums[1], 0, 1);
  return steps;
}

// Each derivative has a rotation, the parameter times 1 or a component, and two random kinks.
formulas::formula kinked_model(dice& random) {
  formulas::formula steps;
  const auto add = [&](op does, std::size_t a, std::size_t b = 0, double constant = 0) {
    steps.push_back({does, a, b, constant});
    return steps.size() + 3;
  };
  const auto some = [&](std::size_t a) { return add(op::scale, a, 0, random.between(-1, 1)); };
  std::size_t sums[2];
  for (std::size_t k = 0; k < 2; ++k) {
    const std::size_t forcing = random.below(2) == 0 ? 2 : add(op::multiply, 2, random.below(2));
    sums[k] = add(op::add, some(1 - k), some(forcing));
    for (int term = 0; term < 2; ++term) {
      const std::size_t own = add(op::shift, some(random.below(4)), 0, random.between(-0.2, 0.2));
      const op kink = std::array{op::abs, op::min, op::max}[random.below(3)];
      sums[k] = add(op::add, sums[k], some(add(kink, own, random.below(3))));
    }
  }
  add(op::scale, sums[0], 0, 1);
  add(op::scale, sums[1], 0, 1);
  return steps;
}

auto system_of(const formulas::formula& steps, const number& parameter) {
  const auto f = [&steps](const auto& x, auto& dxdt, const auto& t, const auto& p) {
    const auto values = formulas::run<std::decay_t<decltype(p)>>(steps, {x[0], x[1], p, t});
    dxdt = {values[values.size() - 2], values.back()};
  };
  return fz::generic_system(f, parameter);
}

state enclose(const formulas::formula& steps, const std::array<number, 3>& inputs, double end,
              double tolerance) {
  state x{inputs[0], inputs[1]};
  boost::numeric::odeint::integrate_n_steps(fz::enclosure_stepper<state>({tolerance}),
                                            system_of(steps, inputs[2]), x, 0.0, end / 2, 2);
  return x;
}

} // namespace

TEST_CASE("every operation on intervals holds the exact result, and little more") {
  dice random;
  proof::taylor_series<proof::interval_arithmetic> series;
  for (int code = 0; code < static_cast<int>(op::count); ++code) {
    const auto does = static_cast<op>(code);
    const bool is_periodic = does == op::sin || does == op::cos || does == op::atan;
    const bool is_positive = (does >= op::log && does <= op::sqrt) || does == op::power;
    const double top = does == op::asin || does == op::acos ? -0.01 : is_periodic ? 6 : 0.8;
    for (int trial = 0; trial < 40; ++trial) {
      const double a =
          (is_positive || trial % 2 == 0 ? 1 : -1) * std::pow(10, random.between(-2, top));
      const double b = random.between(0.1, 3);
      const formulas::formula steps{{does, 0, 1, b}};
      CAPTURE(code, a, b);
      const auto found = evaluate(series, steps, proof::interval(a), proof::interval(b));
      const auto error = [&](double claim) {
        return formulas::error_of(constant(claim), steps, {constant(a), constant(b)}, {});
      };
      REQUIRE(error(found.lower()) >= 0);
      REQUIRE(error(found.upper()) <= 0);
      REQUIRE(width(found) < 1e-12 * (1 + std::abs(a) + square(found).upper()));
    }
  }
}

TEST_CASE("the range of a sine or cosine holds its crests") {
  dice random;
  for (int trial = 0; trial < 300; ++trial) {
    const double a = random.between(-20, 20);
    const double b = a + random.between(0, 4);
    const double x = random.between(a, b);
    CHECK(in(std::sin(x), range_of(proof::primitive::sin, {a, b})));
    CHECK(in(std::cos(x), range_of(proof::primitive::cos, {a, b})));
  }
}

TEST_CASE("every operation on Taylor models holds the exact result, and so does their range") {
  dice random;
  proof::taylor_series<proof::model_arithmetic<proof::monomials<>>> series;
  for (int code = 0; code < static_cast<int>(op::count); ++code) {
    for (std::size_t trial = 0; trial < 12; ++trial) {
      const std::size_t variables = 1 + trial % 3;
      const proof::monomials<> basis(variables, 1 + random.below(5));
      series.arithmetic.basis = &basis;
      // Where nothing is cut off, the rounding is all that the remainder has to hold.
      const double spread = trial < 6 ? 0.15 : 1e-9;
      const auto model_near = [&](double middle) {
        proof::taylor_model made{{middle}, trial % 4 == 0 ? spread / 100 : 0, {}};
        while (made.coefficients.size() < basis.size()) {
          made.coefficients.push_back(random.between(-spread, spread) /
                                      static_cast<double>(basis.size()));
        }
        series.arithmetic.measure(made);
        return made;
      };
      const auto a = model_near(random.between(0.4, 0.6));
      const auto b = model_near(random.between(1, 2));
      const formulas::formula steps{{static_cast<op>(code), 0, 1, random.between(-3, 3)}};
      const auto found = evaluate(series, steps, a, b);

      std::vector<proof::interval> part;
      std::vector<double> point;
      std::vector<polynomial> arguments;
      while (part.size() < variables) {
        part.emplace_back(random.in(-1, 0), random.in(0, 1));
        point.push_back(random.in(part.back().lower(), part.back().upper()));
      }
      for (const auto* each : {&a, &b}) {
        arguments.push_back(written_out(each->coefficients, variables));
        arguments.back().push_back({random.in(-each->remainder, each->remainder), {}});
      }
      CAPTURE(code, trial);
      REQUIRE(std::abs(formulas::error_of(written_out(found.coefficients, variables), steps,
                                          arguments, point)) <= found.remainder);
      REQUIRE(found.remainder < 10 * spread);
      for (const double sign : {-1, 1}) {
        proof::branch_and_bound<proof::monomials<>> search;
        search.add(basis, found.coefficients, found.remainder, sign, part);
        REQUIRE(sign * formulas::error_of(constant(sign * search.bound(0, 20)), steps, arguments,
                                          point) <=
                0);
      }
    }
  }
}

TEST_CASE("a zonotope holds what many linear maps make of their errors, without wrapping") {
  for (const double doubt : {0.0, 1e-3}) {
    const double c = std::cos(0.3);
    const double s = std::sin(0.3);
    proof::zonotope<> set(2);
    // The furthest that the first component gets, with the error of n steps ago at its worst.
    long double reach = 0;
    std::array<long double, 2> row{1, 0};
    for (int n = 0; n < 400; ++n) {
      set = set.image({c + proof::within(doubt), s, -s, c + proof::within(doubt)}, {1, 2});
      reach += std::abs(row[0]) + 2 * std::abs(row[1]);
      row = {row[0] * (c + doubt) - row[1] * s, row[0] * s + row[1] * (c + doubt)};
      REQUIRE(reach <= set.radii()[0]);
    }
    CHECK(set.radii()[0] < 2 * reach);
  }
}

TEST_CASE("whole runs of random models hold the exact solutions, in every rounding mode") {
  dice random;
  std::size_t next_op = 0;
  for (int trial = 0; trial < 16; ++trial) {
    const formulas::formula steps = random_model(random, next_op);
    const double end = trial % 5 == 4 ? -0.5 : 0.5;
    std::array<number, 3> inputs;
    for (number& u : inputs) {
      const double peak = random.between(-1, 1);
      const double radius = trial % 4 == 0 || random.below(3) == 0 ? 0 : 0.1;
      u = number::triangular(peak - radius, peak, peak + radius / 2);
    }
    const int mode =
        std::array{FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}[random.below(4)];
    std::fesetround(mode);
    const state x = enclose(steps, inputs, end, 1e-2);
    const int mode_left = std::fegetround();
    std::fesetround(FE_TONEAREST);
    CHECK(mode_left == mode);

    // One level in turn, as the oracle is slow.
    const std::size_t j = random.below(3);
    std::vector<double> point(3);
    for (std::size_t k = 0; k < 3; ++k) {
      point[k] = random.in(inputs[k].lower(j), inputs[k].upper(j));
    }
    const auto exact = formulas::solve(steps, point, end);
    for (std::size_t k = 0; k < 2; ++k) {
      CAPTURE(trial, j, k);
      CHECK(x[k].lower(j) <= exact[k].first);
      CHECK(exact[k].second <= x[k].upper(j));
      CHECK(fz::width(x[k], 1) < 1e-11 + fz::width(x[k]) / 30);
    }
  }
}

TEST_CASE("cuts and swept() hold the exact solutions through kinks and disturbances") {
  dice random;
  constexpr double spacing = 0.5;
  for (int trial = 0; trial < 12; ++trial) {
    const formulas::formula steps = kinked_model(random);
    std::array<number, 3> inputs;
    for (number& u : inputs) {
      const double peak = random.between(-0.3, 0.3);
      u = number::triangular(peak - 0.1, peak, peak + 0.05);
    }
    const bool is_disturbed = trial % 2 == 1;
    const auto system = system_of(steps, inputs[2]);
    fz::enclosure_stepper<state> stepper({1e-2, 3e7});
    state x{inputs[0], inputs[1]};
    std::vector<state> cuts;
    std::vector<state> swept;
    for (const double t : {0.0, spacing}) {
      is_disturbed ? stepper.do_step(fz::inclusion_system(system), x, t, spacing)
                   : stepper.do_step(system, x, t, spacing);
      cuts.push_back(x);
      swept.push_back(stepper.swept());
    }

    for (std::size_t j = 0; j < 2; ++j) {
      const auto draw = [&](const number& u) { return random.in(u.lower(j), u.upper(j)); };
      // A disturbance jumps between its ends, at times that no step knows.
      std::vector<formulas::phase> phases;
      double parameter = draw(inputs[2]);
      for (int n = 1; n <= 6; ++n) {
        parameter = !is_disturbed          ? parameter
                    : random.below(2) == 0 ? inputs[2].lower(j)
                                           : inputs[2].upper(j);
        phases.push_back(
            {(n - (n % 3 == 0 ? 0 : random.between(0, 0.9))) * spacing / 3, parameter});
      }
      const auto exact =
          formulas::solve_in_phases(steps, {draw(inputs[0]), draw(inputs[1])}, phases);
      for (std::size_t n = 0; n < exact.size(); ++n) {
        for (std::size_t k = 0; k < 2; ++k) {
          CAPTURE(trial, j, n, k);
          const number& bound = (n % 3 == 2 ? cuts : swept)[n / 3][k];
          CHECK(bound.lower(j) - 1e-12 <= exact[n][k]);
          CHECK(exact[n][k] <= bound.upper(j) + 1e-12);
          CHECK(fz::width(cuts[n / 3][k]) < 1.5);
        }
      }
    }
  }
}

TEST_CASE("y' = y encloses e, with a crisp start and with a fuzzy one") {
  const formulas::formula growth{{op::scale, 0, 0, 1}, {op::scale, 1, 0, 1}};
  const state crisp = enclose(growth, {1, 1, 0}, 1, 1e-3);
  const state fuzzy =
      enclose(growth, {number::triangular(0, 1, 2), number::triangular(0, 1, 2), 0}, 1, 1e-3);
  CHECK(fz::width(crisp[0]) < 1e-10);
  for (const number& y : {crisp[0], fuzzy[0]}) {
    const auto error = [](double claim) {
      return formulas::error_of(constant(claim), {{op::exp, 0}}, {constant(1)}, {});
    };
    CHECK(error(y.lower(2)) > 0);
    CHECK(error(y.upper(2)) < 0);
  }
}

TEST_CASE("an overflow is noticed in every rounding mode") {
  const int mode = GENERATE(FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO);
  const number k = GENERATE(number(1e160), number::triangular(1e160, 1.1e160, 1.2e160));
  const auto system = [](const auto&, auto& dxdt, const auto&, const auto& p) {
    dxdt[0] = log(p * p);
  };
  state x{};
  std::fesetround(mode);
  CHECK_THROWS_AS(
      fz::enclosure_stepper<state>().do_step(fz::generic_system(system, k), x, 0.0, 1.0),
      fz::enclosure_error);
  std::fesetround(FE_TONEAREST);
}

#if defined(__SSE2__)
TEST_CASE("a float that is flushed to zero is rounded outwards") {
  fz::fuzzy_number<float, 3> y = 1;
  const unsigned usual = _mm_getcsr();
  _mm_setcsr(usual | 0x8040U);
  fz::enclosure_stepper<decltype(y)>().do_step(
      fz::generic_system([](const auto& x, auto& dxdt, const auto&) { dxdt = -x; }), y, 0.0, 90.0);
  _mm_setcsr(usual);
  CHECK((y.lower(2) <= std::exp(-90.0) && std::exp(-90.0) <= y.upper(2)));
}
#endif
