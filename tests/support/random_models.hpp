#pragma once

#include "support/test.hpp"

// A seeded straight-line program on three components and two parameters. It is one generic system
// for any number of random expressions.
class random_model {
public:
  // A smooth model stays inside every domain, and has no kink for crisp values.
  random_model(std::mt19937& random, bool is_smooth) {
    for (std::size_t n = 0; n < length; ++n) {
      steps_[n] = {random() % (is_smooth ? 12 : 24), random() % (inputs + n),
                   random() % (inputs + n), std::uniform_real_distribution<double>(-1, 1)(random)};
    }
  }

  template <class State, class Time, class Parameters>
  void operator()(const State& x, State& dxdt, const Time& t, const Parameters& p) const {
    std::array<std::decay_t<decltype(x[0])>, inputs + length> values{x[0], x[1], x[2], p[0], p[1]};
    for (std::size_t n = 0; n < length; ++n) {
      values[inputs + n] = apply(steps_[n], values[steps_[n].left], values[steps_[n].right], t);
    }
    for (std::size_t k = 0; k < 3; ++k) {
      dxdt[k] = 0.3 * values[values.size() - 1 - k];
      dxdt[k] -= 0.1 * x[k];
    }
  }

private:
  static constexpr std::size_t inputs = 5, length = 7;

  struct step {
    std::size_t operation, left, right;
    double constant;
  };

  template <class Value, class Time>
  [[gnu::noinline]] static Value apply(const step& s, const Value& a, const Value& b,
                                       const Time& t) {
    using fz::square;
    using std::abs, std::acos, std::atan, std::cos, std::cosh, std::erf, std::exp, std::hypot,
        std::log, std::max, std::min, std::pow, std::sin, std::sqrt, std::tan, std::tanh;
    const double c = s.constant;
    // clang-format off
    switch (s.operation) {
      case 0: return a + b;
      case 1: return a - b;
      case 2: return tanh(a) * b;
      case 3: return c - a;
      case 4: return a * c;
      case 5: return sin(a);
      case 6: return exp(-square(a));
      case 7: return a / (2 + square(b));
      case 8: return a * cos(t);
      case 9: return sqrt(1 + square(a));
      case 10: return log(2 + cos(a));
      case 11: return atan(a) * b;
      case 12: return a * b;
      case 13: return -a * b;
      case 14: return max(a, b);
      case 15: return min(c, a);
      case 16: return abs(a);
      case 17: return c / (a + 2);
      case 18: return sqrt(a + 1.5);
      case 19: return pow(a, 3);
      case 20: return acos(a / 3);
      case 21: return tan(a / 2);
      case 22: return hypot(a, b);
      default: return erf(a) - cosh(b / 4);
    }
    // clang-format on
  }

  std::array<step, length> steps_{};
};
