#include "formulas.hpp"

#include <array>
#include <boost/multiprecision/cpp_bin_float.hpp>

namespace formulas {
namespace {

using digits = boost::multiprecision::cpp_bin_float_50;

// Boost.Math's special functions would take minutes to compile, and 50 digits can spare a few.
struct exact {
  digits v;

  exact(const digits& given = 0) : v(given) {}
  exact(double given) : v(given) {}

  friend exact operator+(const exact& a, const exact& b) { return a.v + b.v; }
  friend exact operator-(const exact& a, const exact& b) { return a.v - b.v; }
  friend exact operator*(const exact& a, const exact& b) { return a.v * b.v; }
  friend exact operator/(const exact& a, const exact& b) { return a.v / b.v; }

  friend exact exp(const exact& a) { return exp(a.v); }
  friend exact log(const exact& a) { return log(a.v); }
  friend exact sqrt(const exact& a) { return sqrt(a.v); }
  friend exact sin(const exact& a) { return sin(a.v); }
  friend exact cos(const exact& a) { return cos(a.v); }
  friend exact atan(const exact& a) { return atan(a.v); }
  friend exact abs(const exact& a) { return abs(a.v); }
  friend exact expm1(const exact& a) { return exp(a) - 1.0; }
  friend exact log2(const exact& a) { return log(a) / log(exact(2.0)); }
  friend exact log10(const exact& a) { return log(a) / log(exact(10.0)); }
  friend exact log1p(const exact& a) { return log(1.0 + a); }
  friend exact cbrt(const exact& a) { return (a.v < 0 ? -1.0 : 1.0) * exp(log(abs(a)) / 3.0); }
  friend exact tan(const exact& a) { return sin(a) / cos(a); }
  friend exact asin(const exact& a) { return 2.0 * atan(a / (1.0 + sqrt(1.0 - a * a))); }
  friend exact acos(const exact& a) { return 2.0 * atan(sqrt((1.0 - a) / (1.0 + a))); }
  friend exact sinh(const exact& a) { return (exp(a) - 1.0 / exp(a)) / 2.0; }
  friend exact cosh(const exact& a) { return (exp(a) + 1.0 / exp(a)) / 2.0; }
  friend exact tanh(const exact& a) { return sinh(a) / cosh(a); }
  friend exact square(const exact& a) { return a * a; }
  friend exact pow(const exact& a, const exact& b) {
    return b.v == 3 ? a * a * a : exp(b * log(a));
  }
  friend exact hypot(const exact& a, const exact& b) { return sqrt(a * a + b * b); }
  friend exact fmin(const exact& a, const exact& b) { return a.v < b.v ? a : b; }
  friend exact fmax(const exact& a, const exact& b) { return a.v < b.v ? b : a; }
  // Maclaurin's series, for |a| up to 7.
  friend exact erf(const exact& a) {
    exact sum;
    exact term = a;
    for (int n = 0; abs(term.v) > 1e-60; ++n) {
      sum = sum + term / (2.0 * n + 1);
      term = term * a * a / (-1.0 - n);
    }
    return sum / sqrt(atan(exact(1.0)));
  }
};

exact value_of(const polynomial& terms, const std::vector<double>& point) {
  exact sum;
  for (const auto& [coefficient, variables] : terms) {
    exact product = coefficient;
    for (const std::size_t v : variables) {
      product = product * point[v];
    }
    sum = sum + product;
  }
  return sum;
}

using pair = std::array<exact, 2>;

// Gragg's midpoint rule, extrapolated to order 2 * columns.
template <class System>
pair extrapolated_step(System f, const pair& x, const exact& t, const exact& dt, int columns = 8) {
  const pair first = f(x, t);
  pair total{};
  for (int column = 1; column <= columns; ++column) {
    const exact h = dt / (2.0 * column);
    pair older = x;
    pair newer{x[0] + h * first[0], x[1] + h * first[1]};
    for (int n = 1; n < 2 * column; ++n) {
      const pair slope = f(newer, t + 1.0 * n * h);
      older = std::exchange(newer, {older[0] + 2.0 * h * slope[0], older[1] + 2.0 * h * slope[1]});
    }
    exact weight = 1.0;
    for (int other = 1; other <= columns; ++other) {
      if (other != column) {
        weight = weight * (1.0 * column * column) / (1.0 * column * column - other * other);
      }
    }
    total = {total[0] + weight * newer[0], total[1] + weight * newer[1]};
  }
  return total;
}

} // namespace

double error_of(const polynomial& claim, const formula& steps,
                const std::vector<polynomial>& arguments, const std::vector<double>& point) {
  std::vector<exact> values;
  values.reserve(arguments.size());
  for (const polynomial& each : arguments) {
    values.push_back(value_of(each, point));
  }
  return static_cast<double>((run(steps, values).back() - value_of(claim, point)).v);
}

std::vector<std::pair<double, double>> solve(const formula& steps,
                                             const std::vector<double>& inputs, double end) {
  const auto f = [&](const pair& x, const exact& t) {
    const std::vector<exact> values = run<exact>(steps, {x[0], x[1], inputs[2], t});
    return pair{values[values.size() - 2], values.back()};
  };
  constexpr int count = 4;
  pair x{inputs[0], inputs[1]};
  for (int n = 0; n < count; ++n) {
    x = extrapolated_step(f, x, exact(end) * (1.0 * n / count), exact(end) / (1.0 * count));
  }
  std::vector<std::pair<double, double>> bounds;
  for (const exact& each : x) {
    const auto nearest = static_cast<double>(each.v);
    bounds.emplace_back(nearest > each.v ? std::nextafter(nearest, -HUGE_VAL) : nearest,
                        nearest < each.v ? std::nextafter(nearest, HUGE_VAL) : nearest);
  }
  return bounds;
}

std::vector<std::vector<double>> solve_in_phases(const formula& steps,
                                                 const std::vector<double>& start,
                                                 const std::vector<phase>& phases) {
  std::vector<std::vector<double>> states;
  pair x{start[0], start[1]};
  double t = 0;
  for (const phase& each : phases) {
    const auto f = [&](const pair& y, const exact& s) {
      const std::vector<exact> values = run<exact>(steps, {y[0], y[1], each.parameter, s});
      return pair{values[values.size() - 2], values.back()};
    };
    // The midpoint rule does not look at the end of its step, so the step back checks for a kink.
    for (double dt = 0.125; t < each.until;) {
      const double next = std::min(t + dt, each.until);
      const pair there = extrapolated_step(f, x, t, exact(next) - t, 4);
      const pair back = extrapolated_step(f, there, next, exact(t) - next, 4);
      const bool is_right = abs((back[0] - x[0]).v) + abs((back[1] - x[1]).v) < 1e-14;
      dt = (next - t) * (is_right ? 2 : 0.25);
      if (is_right) {
        x = there;
        t = next;
      }
    }
    states.push_back({static_cast<double>(x[0].v), static_cast<double>(x[1].v)});
  }
  return states;
}

} // namespace formulas
