#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <limits>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/glm/detail/linear_algebra.hpp>

// Properties of any tableau. All work in long double and take differences below 1e-11 for zero.
namespace odeint_fuzzy {
namespace detail {

// Whether Uu = 1 and Vu = u have a solution and, if `consistent`, B1 + Vv = u + v with it.
template <std::size_t S, std::size_t R, class Number>
constexpr bool has_consistency_vectors(const tableau<S, R, Number>& method, bool consistent) {
  const auto U = to_matrix(method.U);
  const auto B = to_matrix(method.B);
  const auto V = to_matrix(method.V);
  span_builder<S + 2 * R, 2 * R + 1> unknowns;
  std::array<long double, S + 2 * R> wanted{};
  for (std::size_t j = 0; j < R; ++j) {
    std::array<long double, S + 2 * R> of_u{};
    std::array<long double, S + 2 * R> of_v{};
    for (std::size_t i = 0; i < S; ++i) {
      of_u[i] = U[i][j];
      wanted[i] = 1;
      wanted[S + R + j] += consistent ? B[j][i] : 0;
    }
    for (std::size_t i = 0; i < R; ++i) {
      of_u[S + i] = V[i][j] - (i == j ? 1 : 0);
      of_v[S + R + i] = -of_u[S + i];
    }
    of_u[S + R + j] = consistent ? 1 : 0;
    unknowns.add(of_u);
    unknowns.add(of_v);
  }
  return !unknowns.add(wanted);
}

// Whether the stages and outputs of a method are what its inputs and c say, for y = t^power.
template <class Method>
constexpr bool is_exact_for_power(std::size_t power) {
  constexpr auto& method = Method::coefficients;
  constexpr std::size_t S = method.stages;
  constexpr std::size_t R = method.values;
  for (std::size_t row = 0; row < S + R; ++row) {
    long double sum = 0;
    for (std::size_t column = 0; column < S + R; ++column) {
      sum += convert<long double>(entry(method, row, column)) *
             (column < R ? value_on_power<long double>(Method::inputs[column], power)
                         : static_cast<long double>(power));
    }
    input meaning = row < S ? input::y() : Method::inputs[row - S];
    meaning.offset += 1;
    const long double wanted = row < S && power == 1 ? convert<long double>(method.c[row])
                                                     : value_on_power<long double>(meaning, power);
    if (size_of(sum - wanted) > analysis_tolerance) {
      return false;
    }
  }
  return true;
}

} // namespace detail

/// True if some vector u has Uu = 1 and Vu = u: the method can hold a constant.
template <std::size_t S, std::size_t R, class Number>
constexpr bool is_preconsistent(const tableau<S, R, Number>& method) {
  return detail::has_consistency_vectors(method, false);
}

/// True if, with such a u, some v has B1 + Vv = u + v: the method can solve y' = 1.
template <std::size_t S, std::size_t R, class Number>
constexpr bool is_consistent(const tableau<S, R, Number>& method) {
  return detail::has_consistency_vectors(method, true);
}

/// The minimal polynomial of V.
template <std::size_t S, std::size_t R, class Number>
constexpr polynomial<R> minimal_polynomial(const tableau<S, R, Number>& method) {
  return detail::minimal_polynomial_of(detail::to_matrix(method.V));
}

/// True if the minimal polynomial of V satisfies the root condition.
template <std::size_t S, std::size_t R, class Number>
constexpr bool is_zero_stable(const tableau<S, R, Number>& method) {
  return satisfies_root_condition(minimal_polynomial(method));
}

/// M(z) = V + z B (I - z A)^-1 U, one step on y' = lambda y with z = h lambda, real or complex.
/// Its entries are not finite where I - z A is singular.
template <std::size_t S, std::size_t R, class Number, class Scalar>
std::array<std::array<Scalar, R>, R> stability_matrix(const tableau<S, R, Number>& method,
                                                      Scalar z) {
  static_assert(!std::is_integral_v<Scalar>, "z must be a floating-point or a complex number");
  auto left = detail::to_matrix<Scalar>(method.A);
  auto stages = detail::to_matrix<Scalar>(method.U);
  for (std::size_t i = 0; i < S; ++i) {
    for (std::size_t j = 0; j < S; ++j) {
      left[i][j] = Scalar(i == j ? 1 : 0) - z * left[i][j];
    }
  }
  // Gauss-Jordan elimination with row pivoting.
  for (std::size_t k = 0; k < S; ++k) {
    for (std::size_t i = k + 1; i < S; ++i) {
      if (std::abs(left[i][k]) > std::abs(left[k][k])) {
        std::swap(left[i], left[k]);
        std::swap(stages[i], stages[k]);
      }
    }
    for (std::size_t i = 0; i < S; ++i) {
      const Scalar factor = i == k ? Scalar(0) : left[i][k] / left[k][k];
      for (std::size_t j = 0; j < S + R; ++j) {
        (j < S ? left[i][j] : stages[i][j - S]) -= factor * (j < S ? left[k][j] : stages[k][j - S]);
      }
    }
  }
  auto result = detail::to_matrix<Scalar>(method.V);
  const auto B = detail::to_matrix<Scalar>(method.B);
  for (std::size_t i = 0; i < R; ++i) {
    for (std::size_t k = 0; k < S; ++k) {
      for (std::size_t j = 0; j < R; ++j) {
        result[i][j] += z * B[i][k] * stages[k][j] / left[k][k];
      }
    }
  }
  return result;
}

/// The largest r such that M(z) has all its eigenvalues inside the unit circle for -r < z < 0.
/// Searched from 1e-6 to 1e6 in steps of 1%: below that range it is 0, above it infinity.
template <std::size_t S, std::size_t R, class Number>
double stability_interval(const tableau<S, R, Number>& method) {
  const auto is_stable = [&](long double r) {
    return detail::roots_are_bounded(
        detail::characteristic_polynomial_of(stability_matrix(method, -r)), false);
  };
  long double stable = 0;
  long double unstable = 1e-6L;
  while (is_stable(unstable)) {
    if (unstable > 1e6L) {
      return std::numeric_limits<double>::infinity();
    }
    stable = std::exchange(unstable, unstable * 1.01L);
  }
  while (stable > 0 && unstable - stable > 1e-14L * stable) {
    const long double middle = (stable + unstable) / 2;
    (is_stable(middle) ? stable : unstable) = middle;
  }
  return static_cast<double>(stable);
}

} // namespace odeint_fuzzy
