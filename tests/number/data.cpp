#include "support/test.hpp"

namespace {

template <class Make>
std::string refusal_of(Make make) {
  return error_of<std::invalid_argument>(make).what();
}

bool operator<(const number& u, const number& v) {
  return fz::centroid(u) < fz::centroid(v);
}

} // namespace

TEST_CASE("breakpoints give the cuts of their polygon") {
  CHECK(distance(number::from_membership({{-5, 0}, {1, 0}, {2, 1}, {3, 1}, {7, 0}, {9, 0}}),
                 number::trapezoidal(1, 2, 3, 7)) < 1e-15);
  CHECK(triangle::from_membership({{1, 0}, {2, 1}, {4, 0}}) == triangle::triangular(1, 2, 4));
  CHECK(number::from_membership({{3, 1 - 1e-16}}) == number(3));

  // A wall on the left, and a shelf at 0.5 on the right.
  const std::vector<std::array<double, 2>> points{{0, 0.25}, {3, 1}, {4, 0.5}, {6, 0.5}, {6, 0}};
  const auto u = run_time_number::from_membership(points, {0, 0.25, 0.5, 0.75, 1});
  const std::array<std::pair<double, double>, 5> cuts{{{0, 6}, {0, 6}, {1, 6}, {2, 3.5}, {3, 3}}};
  for (std::size_t j = 0; j < cuts.size(); ++j) {
    CHECK_THAT(u.lower(j), near(cuts[j].first, 1e-15));
    CHECK_THAT(u.upper(j), near(cuts[j].second, 1e-15));
  }
}

TEST_CASE("breakpoints that are no fuzzy number are refused, with the reason") {
  using points = std::vector<std::pair<double, double>>;
  const auto refusal = [](const points& given) {
    return refusal_of([&] { number::from_membership(given); });
  };
  CHECK_THAT(refusal({}), mentions("none was given"));
  CHECK_THAT(refusal({{0, 1}, {1, 0.2}, {2, 0.8}}), mentions("falls to 0.2 at x = 1"));
  CHECK_THAT(refusal({{0, 0}, {1, 0.8}, {2, 0}}), mentions("peaks at 0.8"));
  CHECK_THAT(refusal({{2, 0}, {1, 1}}), mentions("1 follows 2"));
  CHECK_THAT(refusal({{0, 1.5}}), mentions("(0, 1.5)"));
  CHECK_THAT(refusal({{not_a_number, 1}}), mentions("finite"));
}

TEST_CASE("each cut from samples holds their middle 1 - alpha") {
  CHECK(distance(number::from_samples({4, 1, 2}), number::triangular(1, 2, 4)) < 1e-15);
  CHECK(number::from_samples(std::vector{7}) == number(7));
  // An even spread transforms into a triangle, and an exponential one into logarithms.
  std::vector<double> even;
  std::vector<double> exponential;
  for (int n = 10'000; n >= 0; --n) {
    even.push_back(n / 5000.0);
    exponential.push_back(-std::log((n + 0.5) / 10'001));
  }
  CHECK(distance(number::from_samples(even), number::triangular(0, 1, 2)) < 1e-15);
  const number u = number::from_samples(exponential);
  for (std::size_t j = 1; j < u.levels(); ++j) {
    CHECK_THAT(u.lower(j), near(-std::log(1 - u.alpha(j) / 2), 2e-3));
    CHECK_THAT(u.upper(j), near(-std::log(u.alpha(j) / 2), 2e-3));
  }
  CHECK(triangle::from_samples({0, 0, 10, 10}) == triangle::triangular(0, 5, 10));
  CHECK_THAT(refusal_of([] { number::from_samples(std::vector<double>()); }), mentions("none"));
  CHECK_THAT(refusal_of([] { number::from_samples({1, not_a_number}); }), mentions("number 1"));
}

TEST_CASE("possibility and necessity of exceeding a threshold, or another number") {
  const number u = number::trapezoidal(0, 2, 3, 7);
  const std::array<std::array<double, 3>, 8> table{{{-HUGE_VAL, 1, 1},
                                                    {0, 1, 1},
                                                    {0.5, 1, 0.75},
                                                    {2, 1, 0},
                                                    {3, 1, 0},
                                                    {4, 0.75, 0},
                                                    {7, 0, 0},
                                                    {HUGE_VAL, 0, 0}}};
  for (const auto& [threshold, possibility, necessity] : table) {
    CHECK_THAT(possibility_exceeds(u, threshold), near(possibility, 1e-15));
    CHECK_THAT(necessity_exceeds(u, threshold), near(necessity, 1e-15));
    CHECK_THAT(possibility_exceeds(threshold, u), near(1 - necessity, 1e-15));
  }
  // The sides 7 - 4 alpha and 4 + 2 alpha cross at 0.5.
  const number v = number::triangular(4, 6, 8);
  CHECK_THAT(possibility_exceeds(u, v), near(0.5, 1e-15));
  CHECK_THAT(necessity_exceeds(v, u), near(0.5, 1e-15));
  CHECK(possibility_exceeds(run_time_number(2), 2) == 0);
  CHECK(necessity_exceeds(run_time_number(2), 2) == 0);

  CHECK_THAT(refusal_of([&] { possibility_exceeds(u, not_a_number); }), mentions("threshold"));
  const number crossed = with_ends([](double alpha) { return std::pair(1 - alpha, alpha - 1); });
  CHECK_THAT(refusal_of([&] { necessity_exceeds(crossed, 0); }), mentions("none"));
}

TEST_CASE("a user's own order comes before the library's refusal") {
  CHECK((number(1) < number(2)));
  CHECK((number(1) < 2.0));
}

TEST_CASE("a rounding residue is no membership, and a thin tail is") {
  const int offset = GENERATE(0, 1000);
  std::vector<std::pair<double, double>> triangle_points;
  std::vector<std::pair<double, double>> bell;
  const double peak = offset + 0.7;
  for (int i = 0; i <= 14; ++i) {
    const double x = (10 * offset + i) * 0.1;
    triangle_points.emplace_back(x, std::max(0.0, 1 - std::abs(x - peak) / 0.2));
    bell.emplace_back(i, std::exp(-std::pow(i - 7, 2) * 0.85));
  }
  CHECK(distance(number::from_membership(triangle_points),
                 number::triangular(peak - 0.2, peak, peak + 0.2)) < 1e-12);
  CHECK(number::from_membership(bell).lower(0) == 0);
  CHECK(number::from_membership({{0, 0}, {1, 1 - 0.9}, {2, 1 - 0.9}, {3, 1}}).lower(1) == 1);
}
