#pragma once

// Runge-Kutta methods whose stages depend on each other (Hairer and Wanner II, section IV.5).

#include <array>
#include <odeint_fuzzy/glm/tableau.hpp>

namespace coupled_methods {

using odeint_fuzzy::input, odeint_fuzzy::tableau;

struct gauss4 {
  static constexpr unsigned order = 4;
  static constexpr std::array inputs{input::y()};
  // The root of 3, over 6.
  static constexpr long double r = 0.28867513459481288225457439025097873L;
  static constexpr tableau<2, 1, long double> coefficients{{0.5L - r, 0.5L + r},
                                                           {{0.25L, 0.25L - r}, {0.25L + r, 0.25L}},
                                                           {{1}, {1}},
                                                           {{0.5L, 0.5L}},
                                                           {{1}}};
};

// Its first stage is explicit, and its last is the new solution.
struct lobatto_iiia4 {
  static constexpr unsigned order = 4;
  static constexpr std::array inputs{input::y()};
  static constexpr tableau<3, 1> coefficients{
      {0, {1, 2}, 1},
      {{0, 0, 0}, {{5, 24}, {1, 3}, {-1, 24}}, {{1, 6}, {2, 3}, {1, 6}}},
      {{1}, {1}, {1}},
      {{{1, 6}, {2, 3}, {1, 6}}},
      {{1}}};
};

// Lobatto IIIB with its explicit stage in the middle, so that the coupled part of A is singular.
struct singular4 {
  static constexpr unsigned order = 4;
  static constexpr std::array inputs{input::y()};
  static constexpr tableau<3, 1> coefficients{
      {0, 1, {1, 2}},
      {{{1, 6}, 0, {-1, 6}}, {{1, 6}, 0, {5, 6}}, {{1, 6}, 0, {1, 3}}},
      {{1}, {1}, {1}},
      {{{1, 6}, {1, 6}, {2, 3}}},
      {{1}}};
};

} // namespace coupled_methods
