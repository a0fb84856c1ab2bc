#include "support/test.hpp"

namespace {

using function = std::function<double(double)>;
using interval = boost::numeric::interval<double>;

number tri(double left, double peak, double right) {
  return number::triangular(left, peak, right);
}

number reversed(const number& u) {
  number v = u;
  for (std::size_t j = 0; j < u.levels(); ++j) {
    v.set_ends(j, u.upper(j), u.lower(j));
  }
  return v;
}

template <class Number>
void check_support(const Number& u, double lower, double upper) {
  CHECK_THAT(u.lower(0), near(lower, 1e-14 * (1 + std::abs(lower))));
  CHECK_THAT(u.upper(0), near(upper, 1e-14 * (1 + std::abs(upper))));
}

std::string refusal(const std::function<void()>& action) {
  return error_of<std::domain_error>(action).what();
}

} // namespace

TEST_CASE("image refuses a pole, wherever it lies") {
  // Each has a pole at 0.
  const std::vector<function> poles{
      [](double x) { return 1 / x; },
      [](double x) { return 1 / (x * x); },
      [](double x) { return std::log(std::abs(x)); },
      [](double x) { return x > 0 ? 1 / std::sqrt(x) : 0; },
      [](double x) { return x == 0 ? 0 : std::log(std::abs(x)); },
      [](double x) { return std::tan(x + pi / 2); },
      [](double x) { return std::tan(x + 20.5 * pi); },
      [](double x) { return std::log(std::abs(std::cos(x + pi / 2))); }};
  for (std::size_t k = 0; k < poles.size(); ++k) {
    for (const double at : {0.0, 0.1, -0.7, 1.0, 37.3}) {
      const function f = [&](double x) { return poles[k](x - at); };
      // Between samples, on one, in the outermost cell, within its margin, and at an end.
      for (const double before : {0.37, 1.0, 1e-3, 1e-10, 0.0}) {
        CAPTURE(k, at, before);
        const number u = tri(at - before, at + 0.3, at + 1);
        CHECK_THROWS_AS(fz::image(f, u), std::domain_error);
        CHECK_THROWS_AS(fz::image(f, reversed(u)), std::domain_error);
        CHECK_THROWS_AS(fz::image(f, u, {at}), std::domain_error);
        CHECK_THROWS_AS(fz::image(f, u, {}), std::domain_error);
      }
    }
  }
  const function tan = [](double x) { return std::tan(x); };
  CHECK_THAT(refusal([&] { fz::image(tan, tri(1, 1.5, 2)); }),
             mentions("pole at 1.5707963267949, in the support [1, 2]"));
  CHECK_THROWS_AS(fz::image(tan, tri(0, 1, pi / 2)), std::domain_error);
  CHECK_THROWS_AS(fz::image(tan, tri(-100, 0, 100)), std::domain_error);
  CHECK_THAT(refusal([&] { fz::image(poles[0], number(0)); }), mentions("infinite at 0"));
  CHECK_THROWS_AS(fz::image([](float x) { return std::tan(x); },
                            fz::triangular_number<float>::triangular(1, 1.5F, 2)),
                  std::domain_error);
}

TEST_CASE("image takes bounded functions, however steep") {
  for (const double at : {0.0, 0.1, -0.7, 1.0}) {
    CAPTURE(at);
    const number u = tri(at - 0.75, at + 0.25, at + 1);
    const auto check = [&](const function& g, double lower, double upper) {
      const function f = [&](double x) { return g(x - at); };
      check_support(fz::image(f, u), lower, upper);
    };
    check([](double x) { return std::tanh(1e30 * x); }, -1, 1);
    check([](double x) { return x < 0 ? x : x - 5; }, -5, 0);
    check([](double x) { return x / std::abs(x) - x; }, -1, 1);
    check([](double x) { return 1 / (x * x + 1e-24); }, 1, 1e24);
    check([](double x) { return 1 / (std::abs(x) + 1e-3); }, 1 / 1.001, 1e3);
    check([](double x) { return std::min(1 / std::abs(x), 1e12); }, 1, 1e12);
    check([](double x) { return std::abs(x) < 0x1p-10 ? 0x1p21 : 1 / (x * x); }, 1, 0x1p21);
    check([](double x) { return std::sqrt(std::abs(x)); }, 0, 1);
  }
  const function inverse = [](double x) { return 1 / x; };
  check_support(fz::image(inverse, tri(1e-300, 0.5, 1)), 1, 1e300);
  check_support(fz::image(inverse, tri(1, 2, 4), {0}), 0.25, 1);
  check_support(fz::image(function([](double x) { return 1 / (x - 1); }), tri(1 + 0x1p-40, 2, 3)),
                0.5, 0x1p40);
  // 0 / 0 at the middle of the support.
  check_support(
      fz::image(function([](double x) { return std::expm1(x) / x; }), tri(-1, 0.7, 1), {}),
      1 - std::exp(-1), std::exp(1) - 1);
}

TEST_CASE("image does not take rounding noise for a pole") {
  const function noise = [](double x) { return (x + 1000) - 1000 - x; };
  for (double width = 1; width > 1e-15; width /= 3) {
    CHECK(distance(fz::image(noise, tri(0.3 - width, 0.3, 0.3 + width)), number(0)) <= 0x1p-44);
  }
}

TEST_CASE("image gives NaN on the cuts where the function is, and nested cuts at a spike") {
  const function hole = [](double x) { return std::sqrt(x * x - 1e-8); };
  const number holed = fz::image(hole, tri(-0.7, 0.5, 1));
  CHECK(std::isnan(holed.lower(0)));
  CHECK_THAT(holed.lower(10), near(std::sqrt(0.25 - 1e-8), 1e-15));
  CHECK(std::isnan(fz::image(hole, tri(-0.7, 0.5, 1), {}).lower(0)));

  const function spike = [](double x) { return std::abs(x - 0.3) < 1e-6 ? 1 : 0; };
  check_support(fz::image(spike, tri(0, 0.3, 1)), 0, 1);
}

TEST_CASE("a fuzzy exponent takes a base that touches zero") {
  const number base = tri(0, 1, 2);
  const number exponent = tri(2, 2.5, 3);
  const number expected = with_ends(
      [](double a) { return std::pair(std::pow(a, 3 - a / 2), std::pow(2 - a, 3 - a / 2)); });
  CHECK(distance(pow(base, exponent), expected) < 1e-14);
  CHECK(distance(pow(reversed(base), reversed(exponent)), reversed(expected)) < 1e-14);
  CHECK(pow(0, exponent) == number(0));
  check_support(pow(0, tri(0, 1, 2)), 0, 1);
  check_support(pow(base, tri(0, 1, 3)), 0, 8);
  check_support(pow(tri(0, 0.25, 0.5), exponent), 0, 0.25);
  check_support(pow(tri(0.25, 1, 2), tri(-1, 0, 3)), 1.0 / 64, 8);
  check_support(pow(tri(2, 3, 4), tri(-2, -1, -0.5)), 1.0 / 16, std::sqrt(0.5));
  check_support(pow(triangle::triangular(0, 1, 2), triangle::triangular(2, 2.5, 3)), 0, 8);
  // Kaucher's product: [2, 4]^[3, 1] pairs the lower ends, and the upper ones.
  check_support(pow(tri(2, 3, 4), reversed(tri(1, 2, 3))), 8, 4);

  CHECK_THAT(refusal([&] { pow(base, tri(-1, 0, 1)); }), mentions("[0, 2] to the [-1, 1]"));
  CHECK_THROWS_AS(pow(0, -exponent), std::domain_error);
  CHECK_THROWS_AS(pow(base, number(-1)), std::domain_error);
  CHECK_THROWS_AS(pow(tri(-1, 1, 2), exponent), std::domain_error);
  CHECK_THROWS_AS(pow(-2, exponent), std::domain_error);
}

TEST_CASE("a crisp whole exponent takes a negative base, on the operands' grid") {
  check_support(pow(tri(-3, 1, 2), number(2)), 0, 9);
  check_support(pow(tri(-3, 1, 2), number(3)), -27, 8);
  check_support(pow(tri(-4, -3, -2), number(-1)), -0.5, -0.25);
  CHECK_THROWS_AS(pow(tri(-3, 1, 2), number(2.5)), std::domain_error);
  CHECK_THROWS_AS(pow(tri(-3, 1, 2), HUGE_VAL), std::domain_error);

  const auto three = run_time_number::triangular(3, 3, 3, fz::alpha_grid(5));
  CHECK(pow(-2, three).levels() == 5);
  check_support(pow(-2, three), -8, -8);
  CHECK_THROWS_AS(pow(run_time_number::triangular(1, 2, 3), three), std::invalid_argument);
}

TEST_CASE("pow loses no NaN, not even to 1^y or x^0") {
  const number lost = number(1) + not_a_number;
  for (const number& power : {pow(number(1), lost), pow(lost, number(0)), pow(lost, tri(0, 0, 1)),
                              pow(number(1), not_a_number)}) {
    CHECK((std::isnan(power.lower(0)) && std::isnan(power.upper(10))));
  }
}

TEST_CASE("lift refuses arguments outside a domain") {
  const number u = tri(-1, 2, 4);
  const auto refuses = [](auto f, const number& v) { return refusal([&] { fz::lift(f, v); }); };
  CHECK_THAT(refuses([](auto x) { return sqrt(x); }, u), mentions("sqrt of [-1, 4]"));
  CHECK_THAT(refuses([](auto x) { return boost::numeric::sqrt(x * x - 1.0); }, u),
             mentions("sqrt of [-5, 15]"));
  CHECK_THAT(refuses([](auto x) { return exp(log(x)); }, u), mentions("log of [-1, 4]"));
  CHECK_THAT(refuses([](auto x) { return asin(x); }, u), mentions("asin"));
  CHECK_THAT(refuses([](auto x) { return acos(x); }, u), mentions("acos"));
  CHECK_THAT(refuses([](auto x) { return acosh(x); }, u), mentions("acosh"));
  CHECK_THAT(refuses([](auto x) { return tanh(atanh(x)); }, u), mentions("atanh"));
  CHECK_THAT(refuses([](auto x) { return nth_root(x, 4); }, u), mentions("even root"));
  CHECK_THAT(refuses([](auto x) { return nth_root(x, 0); }, u), mentions("not 0"));
  CHECK_THAT(refuses([](auto x) { return nth_root(x, 3.5); }, u), mentions("not 3.5"));
  CHECK_THAT(refuses([](auto x) { return pow(x, 0.5); }, tri(4, 5, 9)), mentions("not 0.5"));
  CHECK_THAT(refuses([](auto x) { return 1.0 / x; }, u), mentions("unbounded on [-1, 4]"));
  CHECK_THAT(refuses([](auto x) { return tan(x); }, u), mentions("unbounded"));
  CHECK_THAT(refuses([](auto x) { return log(x); }, tri(0, 1, 2)), mentions("unbounded"));
  CHECK_THAT(refuses([](auto x) { return exp(x); }, 200 * u), mentions("unbounded"));
  CHECK_THAT(refuses([](auto x) { return intersect(x, x + 9.0); }, u), mentions("no value"));
  CHECK_THAT(refuses([](const interval& x) { return sqrt(x); }, u),
             mentions("no value on [-1, -1]"));
  CHECK_THAT(refusal([&] {
               fz::lift([](const interval& x, const interval& y) { return sqrt(x - y); },
                        tri(1, 2, 3), tri(0, 1, 2));
             }),
             mentions("no value on [1, 1], [2, 2]"));
}

TEST_CASE("lift takes arguments up to the edge of a domain") {
  const number u = tri(0, 1, 4);
  check_support(fz::lift([](auto x) { return sqrt(x); }, u), 0, 2);
  check_support(fz::lift([](const interval& x) { return sqrt(x); }, u), 0, 2);
  check_support(fz::lift([](auto x) { return asin(x); }, tri(-1, 0, 1)), -pi / 2, pi / 2);
  check_support(fz::lift([](auto x) { return pow(x, 2.0) + pow(x, 3); }, u), 0, 80);
  check_support(fz::lift([](auto x) { return nth_root(x, 3); }, tri(-8, 0, 27)), -2, 3);
  check_support(fz::lift([](auto x) { return exp(log(x) / 2.0); }, u), 0, 2);
  CHECK(std::isnan(fz::lift([](auto x) { return sqrt(x); }, u + not_a_number).lower(0)));
}

TEST_CASE("lift takes 0^0 for 1, as pow does") {
  CHECK(fz::lift([](const auto& x) { return pow(x, 0); }, number::triangular(-1, 0, 1)) ==
        number(1));
}
