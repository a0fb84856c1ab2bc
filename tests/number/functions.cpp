#include "support/random_numbers.hpp"

namespace {

// Sampling finds a smooth inner extreme to the square of its spacing. Kinks here lie at zero.
template <class Number>
void require_range(const Number& found, const Number& u, const std::function<double(double)>& f) {
  constexpr int cells = 1000;
  const double rounding =
      16 * static_cast<double>(std::numeric_limits<typename Number::value_type>::epsilon()) + 1e-14;
  for (std::size_t j = 0; j < u.levels(); ++j) {
    const auto a = static_cast<double>(u.lower(j));
    const auto b = static_cast<double>(u.upper(j));
    double least = f(std::clamp(0.0, a, b));
    double most = least;
    for (int n = 0; n <= cells; ++n) {
      const double value = f(n == cells ? b : a + (b - a) * n / cells);
      least = std::min(least, value);
      most = std::max(most, value);
    }
    const double slack = rounding * (1 + std::abs(least) + std::abs(most));
    const double beyond = slack + 2 * std::pow((b - a) / cells, 2);
    const double below = least - static_cast<double>(found.lower(j));
    const double above = static_cast<double>(found.upper(j)) - most;
    CAPTURE(a, b, below, above);
    REQUIRE((below >= -slack && below <= beyond && above >= -slack && above <= beyond));
  }
}

} // namespace

TEMPLATE_TEST_CASE("functions give the ranges that dense sampling finds", "", number,
                   run_time_number, triangle, float_number, long_number) {
  random_numbers<TestType> random;
  for (int trial = 0; trial < 25; ++trial) {
    const auto u = random(-7, 7);
    const auto p = random(0.1, 5);
    require_range(exp(u), u, [](double x) { return std::exp(x); });
    require_range(tanh(u), u, [](double x) { return std::tanh(x); });
    require_range(sin(u), u, [](double x) { return std::sin(x); });
    require_range(cos(u), u, [](double x) { return std::cos(x); });
    require_range(abs(u), u, [](double x) { return std::abs(x); });
    require_range(square(u), u, [](double x) { return x * x; });
    require_range(min(u, 1), u, [](double x) { return std::min(x, 1.0); });
    require_range(max(0, u), u, [](double x) { return std::max(x, 0.0); });
    require_range(log(p), p, [](double x) { return std::log(x); });
    require_range(sqrt(p), p, [](double x) { return std::sqrt(x); });
    require_range(pow(2, u), u, [](double x) { return std::pow(2, x); });
    for (const int n : {0, 1, 3, 4}) {
      require_range(pow(u, n), u, [n](double x) { return std::pow(x, n); });
      require_range(pow(-p, -n), -p, [n](double x) { return std::pow(x, -n); });
      require_range(pow(p, n - 1.5), p, [n](double x) { return std::pow(x, n - 1.5); });
    }
  }
}

TEST_CASE("functions agree with Boost.Interval") {
  random_numbers<number> random;
  for (int trial = 0; trial < 200; ++trial) {
    const number u = random();
    const number v = random();
    const number p = random(0.1, 5);
    const std::array found{abs(u), square(u), pow(u, 3), pow(p, -2), sqrt(p), min(u, v), max(u, v)};
    for (std::size_t k = 0; k < found.size(); ++k) {
      const auto expected = [&](std::size_t j) {
        const auto a = cut_at(u, j);
        return std::array{abs(a),
                          square(a),
                          pow(a, 3),
                          pow(cut_at(p, j), -2),
                          sqrt(cut_at(p, j)),
                          min(a, cut_at(v, j)),
                          max(a, cut_at(v, j))}[k];
      };
      REQUIRE(roundings_between(found[k], expected) <= 4);
    }
    REQUIRE(distance(cos(u), fz::lift([](const auto& x) { return cos(x); }, u)) < 1e-14);
    REQUIRE(distance(exp(u) * v, fz::lift([](const auto& x, const auto& y) { return exp(x) * y; },
                                          u, v)) < 1e-13);
  }
}

TEST_CASE("arguments outside a domain are errors") {
  const number u = number::triangular(-1, 2, 4);
  CHECK_THAT(error_of<std::domain_error>([&] { sqrt(u); }).what(), mentions("[-1, 4]"));
  CHECK_THROWS_AS(log(number::triangular(0, 1, 2)), std::domain_error);
  CHECK_THROWS_AS(pow(u, 0.5), std::domain_error);
  CHECK_THROWS_AS(pow(u, -1), std::domain_error);
  CHECK(sqrt(number::triangular(0, 1, 4)).upper(0) == 2);
}

TEST_CASE("image gives the exact range of a crisp function") {
  const auto logistic = [](double y) { return y * (1 - y / 100); };
  const number u = number::triangular(20, 40, 90);
  const number expected = with_ends([&](double a) {
    const double low = 20 + 20 * a;
    const double high = 90 - 50 * a;
    return std::pair(std::min(logistic(low), logistic(high)), logistic(std::min(high, 50.0)));
  });
  CHECK(distance(fz::image(logistic, u), expected) < 1e-13);
  CHECK(distance(fz::image(logistic, u, {50}), expected) < 1e-13);
  CHECK(fz::image(logistic, run_time_number(50)) == run_time_number(25));
  CHECK_THAT(fz::image(logistic, number::triangular(49.99, 60, 90)).upper(0), near(25, 1e-13));
  CHECK(
      std::isnan(fz::image([](double x) { return std::sqrt(std::abs(x - 50) - 5); }, u).upper(0)));

  const auto waves = [](double x) { return std::sin(2 * x) + std::cos(x) / 2; };
  random_numbers<number> random;
  for (int trial = 0; trial < 50; ++trial) {
    const number v = random(-7, 7);
    require_range(fz::image(waves, v), v, waves);
  }
}
