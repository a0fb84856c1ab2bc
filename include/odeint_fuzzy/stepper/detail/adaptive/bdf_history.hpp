#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

#include <odeint_fuzzy/glm/detail/interpolation.hpp>
#include <odeint_fuzzy/stepper/detail/run/node_spacing.hpp>

namespace odeint_fuzzy::detail {

constexpr std::size_t max_bdf_order = 5;

// The past values of a variable-coefficient backward differentiation formula, kept as they came.
// Every formula is a sum of their differences from the newest, so a constant stays exact.
template <class Real, class Time>
class bdf_history {
  using number = std::conditional_t<std::is_same_v<Real, float>, double, Real>;
  using vector = std::vector<Real>;
  static constexpr std::size_t capacity = max_bdf_order + 2;
  using weights = std::array<number, capacity>;

public:
  vector& newest() { return values_[0]; }
  const vector& newest() const { return values_[0]; }
  // The highest order whose error can be estimated.
  std::size_t highest_order() const { return (std::max<std::size_t>)(known_, 2) - 1; }
  bool is_starting() const { return known_ == 1; }

  void begin() {
    known_ = 1;
    spacing_ = {};
  }

  // Before a step of dt. At the start, the tangent stands in for a second value.
  void aim(const Time& dt, const vector& first_slope) {
    nodes_ = spacing_.template nodes<number>(dt);
    if (is_starting()) {
      nodes_[1] = -1;
      values_[1].resize(newest().size());
      for (std::size_t i = 0; i < newest().size(); ++i) {
        values_[1][i] = newest()[i] - static_cast<Real>(dt) * first_slope[i];
      }
    }
  }

  // The polynomial of this degree through the newest values, at `fraction` of the step ahead.
  void extrapolate(std::size_t degree, vector& out, const number& fraction = 1) const {
    weights newton{1};
    for (std::size_t j = 0; j < degree; ++j) {
      newton[j + 1] = newton[j] * (fraction - nodes_[j]);
    }
    combine(weights_from(nodes_, degree + 1, newton), degree + 1, out);
  }

  // The formula as y = base + gamma f(y). Returns gamma in steps.
  number form_equation(std::size_t order, vector& base) const {
    // The slope at the new node of each past node's Lagrange polynomial.
    weights w{};
    const number gamma = 1 / leading_weight(order);
    for (std::size_t j = 0; j < order; ++j) {
      w[j] = gamma / (1 - nodes_[j]);
      for (std::size_t m = 0; m < order; ++m) {
        w[j] *= m == j ? number(1) : number((1 - nodes_[m]) / (nodes_[j] - nodes_[m]));
      }
    }
    combine(w, order, base);
    return gamma;
  }

  // What turns the distance from the prediction of this degree into the local error.
  double error_constant(std::size_t order) const {
    return static_cast<double>(1 / (1 - nodes_[order]));
  }

  // Takes y's values, and gives it old ones.
  void push(vector& y, const Time& dt) {
    if (is_starting() || !spacing_.is_short(dt)) {
      std::rotate(values_.begin(), values_.end() - 1, values_.end());
      known_ = (std::min)(known_ + 1, capacity);
    }
    newest().swap(y);
    spacing_.advance(dt);
    nodes_ = spacing_.template nodes<number>(dt);
  }

private:
  number leading_weight(std::size_t order) const {
    number sum = 0;
    for (std::size_t j = 0; j < order; ++j) {
      sum += 1 / (1 - nodes_[j]);
    }
    return sum;
  }

  // The weights add up to 1.
  void combine(const weights& w, std::size_t count, vector& out) const {
    const vector& from = newest();
    out.assign(from.size(), Real(0));
    for (std::size_t j = count; j-- > 1;) {
      const auto weight = static_cast<Real>(w[j]);
      for (std::size_t i = 0; i < from.size(); ++i) {
        out[i] += weight * (values_[j][i] - from[i]);
      }
    }
    for (std::size_t i = 0; i < from.size(); ++i) {
      out[i] += from[i];
    }
  }

  std::array<vector, capacity> values_;
  std::size_t known_ = 0;
  node_spacing<Time, capacity> spacing_;
  // In units of the step.
  weights nodes_{};
};

} // namespace odeint_fuzzy::detail
