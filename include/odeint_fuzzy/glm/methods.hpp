#pragma once

#include <array>

#include <odeint_fuzzy/glm/tableau.hpp>

// Methods for glm_stepper, each written as a user would write one.
namespace odeint_fuzzy {

/// The classical Runge-Kutta method.
struct runge_kutta4_method {
  static constexpr unsigned order = 4;
  static constexpr std::array inputs{input::y()};
  static constexpr tableau<4, 1> coefficients{
      {0, {1, 2}, {1, 2}, 1},                                             // c
      {{0, 0, 0, 0}, {{1, 2}, 0, 0, 0}, {0, {1, 2}, 0, 0}, {0, 0, 1, 0}}, // A
      {{1}, {1}, {1}, {1}},                                               // U
      {{{1, 6}, {1, 3}, {1, 3}, {1, 6}}},                                 // B
      {{1}}};                                                             // V
};

/// The three-step backward differentiation formula.
struct bdf3_method {
  static constexpr unsigned order = 3;
  static constexpr std::array inputs{input::y(), input::y(-1), input::y(-2)};
  static constexpr tableau<1, 3> coefficients{
      {1},                                                    // c
      {{{6, 11}}},                                            // A
      {{{18, 11}, {-9, 11}, {2, 11}}},                        // U
      {{{6, 11}}, {0}, {0}},                                  // B
      {{{18, 11}, {-9, 11}, {2, 11}}, {1, 0, 0}, {0, 1, 0}}}; // V
};

/// The two-stage Radau IIA method, for stiff problems. Its stages are solved together.
struct radau_iia3_method {
  static constexpr unsigned order = 3;
  static constexpr std::array inputs{input::y()};
  static constexpr tableau<2, 1> coefficients{{{1, 3}, 1},                             // c
                                              {{{5, 12}, {-1, 12}}, {{3, 4}, {1, 4}}}, // A
                                              {{1}, {1}},                              // U
                                              {{{3, 4}, {1, 4}}},                      // B
                                              {{1}}};                                  // V
};

/// A two-step Runge-Kutta method of order 4 with two calls a step. The second stage integrates the
/// parabola through the derivatives at -1, -1/2 and 0 steps; the output, the cubic that also passes
/// through the one at 1/2.
struct two_step_runge_kutta4_method {
  static constexpr unsigned order = 4;
  static constexpr std::array inputs{input::y(), input::hf({-1, 2}), input::hf(-1)};
  static constexpr tableau<2, 3> coefficients{{0, {1, 2}},                                   // c
                                              {{0, 0}, {{23, 24}, 0}},                       // A
                                              {{1, 0, 0}, {1, {-2, 3}, {5, 24}}},            // U
                                              {{{-5, 6}, {4, 3}}, {0, 1}, {1, 0}},           // B
                                              {{1, {2, 3}, {-1, 6}}, {0, 0, 0}, {0, 0, 0}}}; // V
};

} // namespace odeint_fuzzy
