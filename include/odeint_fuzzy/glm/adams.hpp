#pragma once

#include <array>
#include <cstddef>

#include <odeint_fuzzy/glm/detail/interpolation.hpp>
#include <odeint_fuzzy/glm/tableau.hpp>

// The Adams methods as general linear methods, after Farzi and Moradi (arXiv:1812.03394). The input
// vector is (y_n, h f_n, ..., h f_{n-k+1}), and the last stage is y_{n+1}.
namespace odeint_fuzzy {
namespace detail {

// Marks a method whose `on_nodes` gives its tableau for unevenly spaced past steps.
struct adams_family {};

template <std::size_t Steps>
constexpr std::array<input, Steps + 1> adams_inputs() {
  std::array<input, Steps + 1> inputs{};
  for (std::size_t j = 0; j < Steps; ++j) {
    inputs[j + 1] = input::hf(-static_cast<int>(j));
  }
  return inputs;
}

// Every entry is written, because GCC 12 stores some that are left to their default as 0/0.
template <std::size_t S, std::size_t R, class Number>
constexpr tableau<S, R, Number> zero_tableau() {
  tableau<S, R, Number> method{};
  for (std::size_t row = 0; row < S + R; ++row) {
    for (std::size_t column = 0; column < S + R; ++column) {
      entry(method, row, column) = Number(0);
    }
  }
  return method;
}

// Makes a stage y_n plus the integral of the polynomial through the `past` newest derivatives and,
// if `leading` is a stage, through that stage's derivative at the end of the step.
template <std::size_t S, std::size_t R, class Number>
constexpr void set_adams_stage(tableau<S, R, Number>& method, std::size_t stage,
                               const std::array<Number, R - 1>& nodes, std::size_t past,
                               std::size_t leading = S) {
  std::array<Number, R> all{};
  for (std::size_t j = 0; j < past; ++j) {
    all[j] = nodes[j];
  }
  all[past] = Number(1);
  const auto weights =
      interpolation_weights(all, leading < S ? past + 1 : past, unit_integral<Number>);
  method.c[stage] = method.U[stage][0] = Number(1);
  for (std::size_t j = 0; j < past; ++j) {
    method.U[stage][j + 1] = weights[j];
  }
  if (leading < S) {
    method.A[stage][leading] = weights[past];
  }
}

// The output is the last stage, its derivative, and the older derivatives moved down by one.
template <std::size_t S, std::size_t R, class Number>
constexpr tableau<S, R, Number> with_adams_output(tableau<S, R, Number> method) {
  for (std::size_t i = 0; i < S; ++i) {
    method.B[0][i] = method.A[S - 1][i];
  }
  for (std::size_t j = 0; j < R; ++j) {
    method.V[0][j] = method.U[S - 1][j];
    if (j > 0) {
      (j == 1 ? method.B[j][S - 1] : method.V[j][j - 1]) = Number(1);
    }
  }
  return method;
}

template <std::size_t Steps>
struct adams_steps : adams_family {
  static_assert(Steps >= 1 && Steps <= 8, "an Adams method takes 1 to 8 steps");
  static constexpr std::array<input, Steps + 1> inputs = adams_inputs<Steps>();
};

} // namespace detail

/// Explicit, of order Steps.
template <std::size_t Steps>
struct adams_bashforth_method : detail::adams_steps<Steps> {
  template <class Number>
  static constexpr tableau<1, Steps + 1, Number> on_nodes(const std::array<Number, Steps>& nodes) {
    auto method = detail::zero_tableau<1, Steps + 1, Number>();
    detail::set_adams_stage(method, 0, nodes, Steps);
    return detail::with_adams_output(method);
  }

  static constexpr unsigned order = Steps;
  static constexpr tableau<1, Steps + 1> coefficients =
      on_nodes(detail::past_steps<rational, Steps>());
};

/// Implicit, of order Steps + 1.
template <std::size_t Steps>
struct adams_moulton_method : detail::adams_steps<Steps> {
  template <class Number>
  static constexpr tableau<1, Steps + 1, Number> on_nodes(const std::array<Number, Steps>& nodes) {
    auto method = detail::zero_tableau<1, Steps + 1, Number>();
    detail::set_adams_stage(method, 0, nodes, Steps, 0);
    return detail::with_adams_output(method);
  }

  static constexpr unsigned order = Steps + 1;
  static constexpr tableau<1, Steps + 1> coefficients =
      on_nodes(detail::past_steps<rational, Steps>());
};

/// Predict, evaluate, correct, evaluate; predictor and corrector both of order Steps.
template <std::size_t Steps>
struct adams_pece_method : detail::adams_steps<Steps> {
  template <class Number>
  static constexpr tableau<2, Steps + 1, Number> on_nodes(const std::array<Number, Steps>& nodes) {
    auto method = detail::zero_tableau<2, Steps + 1, Number>();
    detail::set_adams_stage(method, 0, nodes, Steps);
    detail::set_adams_stage(method, 1, nodes, Steps - 1, 0);
    return detail::with_adams_output(method);
  }

  static constexpr unsigned order = Steps;
  static constexpr tableau<2, Steps + 1> coefficients =
      on_nodes(detail::past_steps<rational, Steps>());
};

} // namespace odeint_fuzzy
