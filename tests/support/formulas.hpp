#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

// Right-hand sides as data, so that one can run on the library's arithmetics and on 50 digits.
namespace formulas {

// clang-format off
#define FORMULA_FUNCTIONS(X)                                                                     \
  X(exp) X(expm1) X(log) X(log2) X(log10) X(log1p) X(sqrt) X(cbrt) X(sin) X(cos) X(tan) X(asin) \
  X(acos) X(atan) X(sinh) X(cosh) X(tanh) X(erf) X(abs)
#define FORMULA_NAME(name) name,
enum class op {
  add, subtract, multiply, divide, scale, shift, square, cube, power, hypot, min, max,
  FORMULA_FUNCTIONS(FORMULA_NAME) count
};
#undef FORMULA_NAME
// clang-format on

// Appends a value, made from earlier ones.
struct instruction {
  op does;
  std::size_t a, b = 0;
  double constant = 0;
};
using formula = std::vector<instruction>;

template <class T>
T apply(op does, const T& a, const T& b, double constant) {
  switch (does) {
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define FORMULA_CASE(name) \
  case op::name:           \
    return name(a);
    FORMULA_FUNCTIONS(FORMULA_CASE)
#undef FORMULA_CASE
    case op::add:
      return a + b;
    case op::subtract:
      return a - b;
    case op::multiply:
      return a * b;
    case op::divide:
      return a / b;
    case op::scale:
      return constant * a;
    case op::shift:
      return constant + a;
    case op::square:
      return square(a);
    case op::cube:
      return pow(a, 3.0);
    case op::power:
      return pow(a, b);
    case op::hypot:
      return hypot(a, b);
    case op::min:
      return fmin(a, b);
    default:
      return fmax(a, b);
  }
}

template <class T>
std::vector<T> run(const formula& steps, std::vector<T> values) {
  for (const instruction& each : steps) {
    values.push_back(formulas::apply<T>(each.does, values[each.a], values[each.b], each.constant));
  }
  return values;
}

// A sum of coefficients times products of the listed variables.
using polynomial = std::vector<std::pair<double, std::vector<std::size_t>>>;

// What follows is worked out with Boost.Multiprecision at 50 digits.

// The formula's last value on these arguments, less `claim`; all are polynomials at the point.
double error_of(const polynomial& claim, const formula& steps,
                const std::vector<polynomial>& arguments, const std::vector<double>& point);

// The formula takes two components, a parameter and t, and its last two values are the derivatives.
// Returns the doubles next below and above each component at `end`.
std::vector<std::pair<double, double>> solve(const formula& steps,
                                             const std::vector<double>& inputs, double end);

// The parameter has this value until that time.
struct phase {
  double until, parameter;
};

// The same at the end of each phase, to 1e-12, for a formula that may have kinks.
std::vector<std::vector<double>> solve_in_phases(const formula& steps,
                                                 const std::vector<double>& start,
                                                 const std::vector<phase>& phases);

} // namespace formulas
