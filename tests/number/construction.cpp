#include <thread>

#include "support/random_numbers.hpp"

using interval = boost::numeric::interval<double>;

TEMPLATE_TEST_CASE("shapes have their cuts", "", number, run_time_number) {
  const auto u = TestType::triangular(1, 2, 4);
  REQUIRE(u.levels() == 11);
  CHECK(u.alpha(3) == 0.3);
  CHECK((u.lower(5) == 1.5 && u.upper(5) == 3));
  CHECK((u.support().lower() == 1 && u.support().upper() == 4));
  CHECK((u.core().lower() == 2 && u.core().upper() == 2));
  CHECK_THAT(u.cut(0.25).upper(), near(3.5, 1e-15));

  const auto flat = TestType::trapezoidal(0, 1, 2, 4);
  CHECK((flat.core().lower() == 1 && flat.core().upper() == 2));

  const auto bell = TestType::gaussian(5, 2);
  CHECK((bell.lower(0) == -1 && bell.upper(0) == 11));
  CHECK_THAT(std::exp(-std::pow(bell.upper(4) - 5, 2) / 8), near(0.4, 1e-15));
  CHECK(TestType::gaussian(5, 2, 1).upper(1) == 7);

  CHECK(TestType(2.5) == TestType::triangular(2.5, 2.5, 2.5));
  CHECK(TestType() == TestType(0));
  CHECK(u != flat);
  CHECK(distance(u, TestType::from_function([](double a) { return interval(1 + a, 4 - 2 * a); })) <
        1e-15);
}

TEST_CASE("numbers are made from lists of cuts, on even and uneven grids") {
  const std::vector<interval> cuts{{0, 8}, {1, 4}, {2, 3}};
  CHECK(fz::fuzzy_number<double, 3>::from_cuts(cuts).upper(1) == 4);
  CHECK(run_time_number::from_cuts(cuts).alpha(1) == 0.5);
  const auto uneven = run_time_number::from_cuts(cuts, {0, 0.2, 1});
  CHECK(uneven.alpha(1) == 0.2);
  CHECK_THAT(uneven.cut(0.6).upper(), near(3.5, 1e-15));
}

TEST_CASE("reversed ends are stored as they are, and cut gives their hull") {
  number u;
  u.set_ends(0, 2, -1);
  CHECK(u.lower(0) == 2);
  CHECK((u.support().lower() == -1 && u.support().upper() == 2));
  CHECK((-u).lower(0) == 1);
  CHECK((2 * u).lower(0) == 4);
  CHECK((-2 * u).lower(0) == 2);
}

TEST_CASE("numbers print") {
  CHECK(text_of(fz::fuzzy_number<double, 3>::triangular(1, 2, 3)) ==
        "{0: [1, 3], 0.5: [1.5, 2.5], 1: [2, 2]}");
  CHECK(text_of(triangle::triangular(1, 2, 4)) == "(1, 2, 4)");
}

TEMPLATE_TEST_CASE("bad parameters are refused by value", "", number, run_time_number) {
  using invalid = std::invalid_argument;
  CHECK_THAT(error_of<invalid>([] { TestType::triangular(1, 3, 2); }).what(),
             mentions("(1, 3, 2)"));
  CHECK_THROWS_AS(TestType::triangular(0, 1, HUGE_VAL), invalid);
  CHECK_THROWS_AS(TestType::trapezoidal(0, not_a_number, 1, 2), invalid);
  CHECK_THROWS_AS(TestType::gaussian(0, -1), invalid);
  CHECK_THROWS_AS(TestType::gaussian(0, 1, 0), invalid);
  CHECK_THROWS_AS(TestType(not_a_number), invalid);
  CHECK_THROWS_AS(TestType::from_function([](double a) { return interval(-a, a); }), invalid);
  CHECK_THROWS_AS(TestType::from_cuts({{0, 2}, {1, 1}}, {}), invalid);
  CHECK_THROWS_AS(TestType(1).cut(1.5), invalid);
  CHECK_THROWS_AS(TestType::triangular(0, 1, 2).lower(11), std::out_of_range);
}

TEST_CASE("bad grids and operands on different grids are refused") {
  using invalid = std::invalid_argument;
  CHECK_THROWS_AS(fz::alpha_grid(1), invalid);
  CHECK_THAT(error_of<invalid>([] { fz::alpha_grid(std::size_t{1} << 40U); }).what(),
             mentions("1099511627776"));
  CHECK_THROWS_AS(fz::alpha_grid({0.1, 1}), invalid);
  CHECK_THROWS_AS(fz::alpha_grid({0, 0.5, 0.5, 1}), invalid);
  CHECK_THROWS_AS(fz::alpha_grid({0, not_a_number, 1}), invalid);

  const auto on = [](const fz::alpha_grid& grid) {
    return run_time_number::triangular(1, 2, 3, grid);
  };
  CHECK_THAT(error_of<invalid>([&] { on(fz::alpha_grid(3)) + on(fz::alpha_grid(4)); }).what(),
             mentions("3 and 4"));
  CHECK_THROWS_AS(on({0, 0.2, 1}) * on({0, 0.3, 1}), invalid);
  CHECK((on({0, 0.2, 1}) + on({0, 0.2, 1})).upper(0) == 6);
  CHECK((run_time_number(2) * on({0, 0.2, 1})).alpha(1) == 0.2);
}

TEST_CASE("a number may be freed by another thread than the one that made it") {
  run_time_number made;
  std::thread([&] { made = 2 * run_time_number::triangular(1, 2, 3); }).join();
  CHECK(made.upper(0) == 6);
}
