#pragma once

#include <array>
#include <cstddef>
#include <ostream>

namespace odeint_fuzzy {

/// A real polynomial in w, with the coefficient of w^j at index j.
template <std::size_t MaxDegree>
struct polynomial {
  std::array<long double, MaxDegree + 1> coefficients{};
  std::size_t degree = 0;

  /// Prints `w^5 - w^4`.
  friend std::ostream& operator<<(std::ostream& out, const polynomial& p) {
    for (std::size_t j = p.degree + 1; j-- > 0;) {
      const long double a = p.coefficients[j];
      if (a == 0 && j < p.degree) {
        continue;
      }
      if (j < p.degree) {
        out << (a < 0 ? " - " : " + ");
      }
      const long double shown = j < p.degree && a < 0 ? -a : a;
      if (shown != 1 || j == 0) {
        out << shown << (j > 0 ? " " : "");
      }
      out << (j > 1 ? "w^" : j > 0 ? "w" : "");
      if (j > 1) {
        out << j;
      }
    }
    return out;
  }
};

namespace detail {

// The analysis runs in long double, and takes what is below this for zero.
constexpr long double analysis_tolerance = 1e-11L;

constexpr long double size_of(long double x) {
  return x < 0 ? -x : x;
}

// Miller's form of the Schur-Cohn test: whether all roots are inside the unit circle or, if
// `simple_on_circle`, also simple roots on it. It finds no root, and so works at compile time.
template <std::size_t N>
constexpr bool roots_are_bounded(polynomial<N> p, bool simple_on_circle) {
  for (; p.degree > 0; --p.degree) {
    const std::size_t n = p.degree;
    const auto a = p.coefficients;
    const long double last = a[0] / a[n];
    bool vanishes = true;
    for (std::size_t j = 0; j < n; ++j) {
      p.coefficients[j] = (a[j + 1] - last * a[n - 1 - j]) / a[n];
      vanishes = vanishes && size_of(p.coefficients[j]) <= analysis_tolerance;
    }
    if (vanishes && simple_on_circle) {
      // The roots are symmetric about the circle: on it and simple if those of p' are inside.
      for (std::size_t j = 0; j < n; ++j) {
        p.coefficients[j] = static_cast<long double>(j + 1) * a[j + 1];
      }
      simple_on_circle = false;
    } else if (!(size_of(last) < 1 - analysis_tolerance / 4)) {
      return false;
    }
  }
  return true;
}

} // namespace detail

/// True if no root is outside the unit circle, and those on it are simple.
template <std::size_t N>
constexpr bool satisfies_root_condition(const polynomial<N>& p) {
  return detail::roots_are_bounded(p, true);
}

} // namespace odeint_fuzzy
