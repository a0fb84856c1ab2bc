#pragma once

#include "support/test.hpp"

// Seeded trapezoids of every mix of signs, some with an end at zero and some crisp.
template <class Number>
class random_numbers {
  using real = typename Number::value_type;

public:
  Number operator()(double low = -4, double high = 4) {
    std::array<real, 4> corners{};
    for (real& corner : corners) {
      corner = scalar(low, high);
    }
    const auto kind = engine_() % 8;
    if (kind == 0 && low <= 0 && high >= 0) {
      corners[0] = 0;
    } else if (kind == 1) {
      corners.fill(corners[0]);
    }
    std::sort(corners.begin(), corners.end());
    if constexpr (std::is_same_v<Number, fz::triangular_number<real>>) {
      return Number::triangular(corners[0], corners[1], corners[3]);
    } else {
      return Number::trapezoidal(corners[0], corners[1], corners[2], corners[3]);
    }
  }

  real scalar(double low = -4, double high = 4) {
    return static_cast<real>(std::uniform_real_distribution<double>(low, high)(engine_));
  }

private:
  std::mt19937 engine_{2018};
};

template <class Number>
auto cut_at(const Number& u, std::size_t j) {
  return typename Number::interval_type(u.lower(j), u.upper(j));
}

// The largest difference between u and the intervals that cut_of(level) gives, in rounding units.
template <class Number, class CutOf>
double roundings_between(const Number& u, CutOf cut_of) {
  using real = typename Number::value_type;
  double largest = 0;
  for (std::size_t j = 0; j < u.levels(); ++j) {
    const auto cut = cut_of(j);
    const real unit =
        std::numeric_limits<real>::epsilon() * (std::abs(cut.lower()) + std::abs(cut.upper())) +
        std::numeric_limits<real>::min();
    for (const real miss : {u.lower(j) - cut.lower(), u.upper(j) - cut.upper()}) {
      largest = std::max(largest, distance(static_cast<double>(miss / unit), 0));
    }
  }
  return largest;
}

using float_number = fz::fuzzy_number<float, 21>;
using long_number = fz::fuzzy_number<long double, 4>;
