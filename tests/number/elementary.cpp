#include "support/random_numbers.hpp"

namespace {

template <class Number>
struct function {
  const char* name;
  Number (*of_number)(const Number&);
  long double (*of_real)(long double);
  double low, high;
};

template <class Number>
std::vector<function<Number>> functions() {
#define ROW(f, low, high)                                                                        \
  {                                                                                              \
#f, [](const Number& u) { return f(u); }, [](long double x) { return std::f(x); }, low, high \
  }
  return {ROW(exp, -7, 7),     ROW(expm1, -7, 7),   ROW(log, 0.01, 9),  ROW(log2, 0.01, 9),
          ROW(log10, 0.01, 9), ROW(log1p, -0.9, 9), ROW(sqrt, 0, 9),    ROW(cbrt, -7, 7),
          ROW(sin, -1.5, 1.5), ROW(cos, 0, 3),      ROW(tan, 1.6, 4.7), ROW(asin, -1, 1),
          ROW(acos, -1, 1),    ROW(atan, -7, 7),    ROW(sinh, -7, 7),   ROW(cosh, -7, 7),
          ROW(tanh, -7, 7),    ROW(erf, -4, 4),     ROW(fabs, -7, 7)};
#undef ROW
}

} // namespace

// On these intervals each function turns at zero, if at all.
TEMPLATE_TEST_CASE("each function has its range, with nested and crisp cuts kept so", "", number,
                   run_time_number, triangle, float_number, long_number) {
  using real = typename TestType::value_type;
  using interval = typename TestType::interval_type;
  random_numbers<TestType> random;
  for (const function<TestType>& f : functions<TestType>()) {
    CAPTURE(f.name);
    for (int trial = 0; trial < 50; ++trial) {
      const TestType u = random(f.low, f.high);
      const auto range = [&](std::size_t j) {
        const auto [least, most] =
            std::minmax({f.of_real(u.lower(j)), f.of_real(u.upper(j)),
                         f.of_real(std::clamp<real>(0, u.lower(j), u.upper(j)))});
        return interval(static_cast<real>(least), static_cast<real>(most));
      };
      REQUIRE(roundings_between(f.of_number(u), range) <= 4);

      const real x = u.lower(0) * real(0.999) + static_cast<real>((f.low + f.high) / 2000);
      REQUIRE(width(f.of_number(TestType::triangular(x, x, x))) == 0);
      const real near_x = 12 * std::numeric_limits<real>::epsilon() * std::abs(x);
      REQUIRE(is_fuzzy_number(f.of_number(TestType::triangular(x - near_x, x, x + near_x)), 0));
    }
  }
}

TEST_CASE("extreme arguments lose nothing") {
  const auto check = [](number (*f)(const number&), double x, double expected) {
    CAPTURE(x);
    CHECK_THAT(f(number::triangular(x, x, x)).lower(0) / expected, near(1, 1e-14));
  };
  check(fz::exp, 709.5, std::exp(709.5));
  check(fz::exp, -708.9, std::exp(-708.9));
  check(fz::expm1, 709.5, std::exp(709.5));
  check(fz::log, 1e-310, std::log(1e-310));
  check(fz::cbrt, 1e-310, std::cbrt(1e-310));
  check(fz::erf, 1e203, 1);
  check(fz::tan, 14.5 * pi, std::tan(14.5 * pi));
}

TEST_CASE("hypot, fmin, fmax and isfinite") {
  const number u = number::triangular(-3, 1, 4);
  const number v = number::triangular(-12, -4, -3);
  CHECK((hypot(u, v).lower(0) == 3 && hypot(u, 3).upper(0) == 5 && hypot(5, v).upper(0) == 13));
  CHECK((fmin(u, 0).upper(0) == 0 && fmax(u, v) == u && fmax(2, u).lower(0) == 2));
  CHECK(isfinite(u));
  CHECK_FALSE(isfinite(u * 1e308));
}

TEST_CASE("a pole or a domain's edge names the function") {
  const auto refusal = [](number (*f)(const number&), double low, double high) {
    return std::string(
        error_of<std::domain_error>([&] { f(number::triangular(low, low, high)); }).what());
  };
  CHECK_THAT(refusal(fz::tan, 1, 2), mentions("tan of a cut that holds a pole: [1, 2]"));
  CHECK_THAT(refusal(fz::tan, -0.1, 6.2), mentions("tan of"));
  CHECK_THAT(refusal(fz::asin, 0, 1.5), mentions("asin of"));
  CHECK_THAT(refusal(fz::acos, -1.5, 0), mentions("acos of"));
  CHECK_THAT(refusal(fz::log2, 0, 1), mentions("log2 of"));
  CHECK_THAT(refusal(fz::log10, -1, 1), mentions("log10 of"));
  CHECK_THAT(refusal(fz::log1p, -1, 1), mentions("log1p of"));
  CHECK_THAT(refusal([](const number& u) { return pow(u, -2); }, -1, 1), mentions("pow"));
}
