#include "support/random_numbers.hpp"

TEMPLATE_TEST_CASE("measures of a triangle", "", number, run_time_number, triangle) {
  const auto u = TestType::triangular(1, 2, 6);
  CHECK(membership(u, 2) == 1);
  CHECK(membership(u, 0.5) == 0);
  CHECK_THAT(membership(u, 1.25), near(0.25, 1e-15));
  CHECK_THAT(membership(u, 3), near(0.75, 1e-15));
  CHECK(width(u) == 5);
  CHECK_THAT(width(u, 0.5), near(2.5, 1e-15));
  CHECK_THAT(centroid(u), near(3, 1e-14));
  CHECK(centroid(TestType(7)) == 7);
  CHECK(hausdorff_distance(u, TestType::triangular(0, 2, 4)) == 2);
}

TEST_CASE("is_fuzzy_number sees crossed ends, cuts that do not nest, and NaN") {
  const number u = number::triangular(1, 2, 3);
  CHECK(is_fuzzy_number(u));
  const auto changed = [&](std::size_t j, double lower, double upper) {
    number v = u;
    v.set_ends(j, lower, upper);
    return v;
  };
  CHECK_FALSE(is_fuzzy_number(changed(10, 2.01, 1.99)));
  CHECK_FALSE(is_fuzzy_number(changed(4, 1.2, 2.6)));
  CHECK_FALSE(is_fuzzy_number(changed(4, 1.4, not_a_number)));
  CHECK(is_fuzzy_number(changed(10, 2.01, 1.99), 0.03));
}

TEST_CASE("differences undo sums, and tell when there is none") {
  random_numbers<number> random;
  for (int trial = 0; trial < 200; ++trial) {
    const number v = random();
    const number w = random();
    REQUIRE(distance(hukuhara_difference(v + w, v).value(), w) < 1e-14);
    REQUIRE(distance(gh_difference(v, v - w).value(), w) < 1e-14);
    REQUIRE(hukuhara_difference(v, v + w).has_value() == (width(w) == 0));
  }
  CHECK_FALSE(gh_difference(number::triangular(0, 1, 4), number::triangular(0, 3, 4)));
}
