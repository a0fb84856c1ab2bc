#include "support/random_numbers.hpp"

namespace {

template <class Number>
Number dual(Number u) {
  for (std::size_t j = 0; j < u.levels(); ++j) {
    u.set_ends(j, u.upper(j), u.lower(j));
  }
  return u;
}

template <class Number>
bool has_nan(const Number& u, std::size_t j) {
  return std::isnan(u.lower(j)) || std::isnan(u.upper(j));
}

} // namespace

TEMPLATE_TEST_CASE("arithmetic agrees with Boost.Interval", "", number, run_time_number, triangle,
                   float_number, long_number) {
  random_numbers<TestType> random;
  for (int trial = 0; trial < 300; ++trial) {
    const auto u = random();
    const auto v = random();
    const auto divisor = trial % 2 == 0 ? random(0.5, 4) : random(-4, -0.5);
    const auto s = random.scalar();
    const std::array<TestType, 12> found{u + v, u - v, u * v, u / divisor, -u,          s + u,
                                         u - s, s - u, s * u, u / s,       s / divisor, +u};
    for (std::size_t k = 0; k < found.size(); ++k) {
      const auto expected = [&](std::size_t j) {
        const auto a = cut_at(u, j);
        const auto b = cut_at(v, j);
        const auto d = cut_at(divisor, j);
        return std::array{a + b, a - b, a * b, a / d, -a,    s + a,
                          a - s, s - a, s * a, a / s, s / d, a}[k];
      };
      CAPTURE(k, u, v, divisor, s);
      REQUIRE(roundings_between(found[k], expected) <= 2);
    }
  }
}

TEST_CASE("products and quotients are the ranges that dense sampling finds") {
  random_numbers<number> random;
  for (int trial = 0; trial < 100; ++trial) {
    const number u = random();
    const number v = trial % 2 == 0 ? random() : random(0.5, 4);
    const number found = trial % 2 == 0 ? u * v : u / v;
    const auto sampled = [&](std::size_t j) {
      std::vector<double> values;
      for (int m = 0; m <= 16; ++m) {
        for (int n = 0; n <= 16; ++n) {
          const double a = u.lower(j) * (1 - m / 16.0) + u.upper(j) * (m / 16.0);
          const double b = v.lower(j) * (1 - n / 16.0) + v.upper(j) * (n / 16.0);
          values.push_back(trial % 2 == 0 ? a * b : a / b);
        }
      }
      const auto [least, most] = std::minmax_element(values.begin(), values.end());
      return number::interval_type(*least, *most);
    };
    REQUIRE(roundings_between(found, sampled) <= 4);
  }
}

TEST_CASE("reversed cuts follow Kaucher's arithmetic") {
  random_numbers<number> random;
  for (int trial = 0; trial < 100; ++trial) {
    const number u = random();
    const number v = random();
    const number positive = random(0.5, 4);
    REQUIRE(dual(u) * dual(v) == dual(u * v));
    REQUIRE(dual(u) / dual(positive) == dual(u / positive));
    REQUIRE(u - dual(u) == number(0));
    REQUIRE(distance(positive / dual(positive), number(1)) == 0);
    REQUIRE(distance(u * dual(v), dual(v) * u) < 1e-14);
  }
}

TEMPLATE_TEST_CASE("compound forms, plain integers and stored results work", "", number,
                   run_time_number) {
  const auto u = TestType::triangular(1, 2, 4);
  CHECK((1 - u).lower(0) == -3);
  CHECK((u - u).upper(0) == 3);
  auto w = u;
  w += u;
  w *= w;
  w -= 4;
  w /= 2;
  CHECK((w.lower(0) == 0 && w.upper(0) == 30));
  const auto kept = [] { return TestType::triangular(1, 2, 3) * TestType(2) + 1; }();
  CHECK(kept.upper(0) == 7);
}

TEMPLATE_TEST_CASE("division by a cut that holds zero is a domain error", "", number,
                   float_number) {
  const auto u = TestType::triangular(1, 2, 3);
  CHECK_THAT(error_of<std::domain_error>([&] { u / TestType::triangular(-1, 2, 3); }).what(),
             mentions("[-1, 3]"));
  CHECK_THROWS_AS(1 / TestType::triangular(0, 2, 3), std::domain_error);
  CHECK_THROWS_AS(u / 0, std::domain_error);
  const auto tiny = std::numeric_limits<typename TestType::value_type>::min();
  CHECK((tiny / TestType(tiny)).lower(0) == 1);
}

TEMPLATE_TEST_CASE("no operation swallows a NaN in one end", "", number, float_number,
                   long_number) {
  random_numbers<TestType> random;
  const auto nan = std::numeric_limits<typename TestType::value_type>::quiet_NaN();
  for (std::size_t trial = 0; trial < 200; ++trial) {
    const auto v = random();
    auto u = random();
    auto positive = random(0.5, 4);
    const std::size_t j = trial / 2 % u.levels();
    for (TestType* w : {&u, &positive}) {
      w->set_ends(j, trial % 2 == 0 ? nan : w->lower(j), trial % 2 == 0 ? w->upper(j) : nan);
    }
    int k = 0;
    for (const auto& result :
         {u * v, v * u, v / positive, u / random(0.5, 4), min(u, v), min(v, u), max(u, v),
          max(v, u), abs(u), square(u), sin(u), pow(u, 0), sqrt(positive)}) {
      CAPTURE(k++, u, v);
      REQUIRE(has_nan(result, j));
    }
  }
}
