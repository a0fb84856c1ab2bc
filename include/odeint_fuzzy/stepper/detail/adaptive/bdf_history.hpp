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
  vector& newest() { return past(0); }
  const vector& newest() const { return past(0); }
  // The highest order whose error can be estimated.
  std::size_t highest_order() const { return (std::max<std::size_t>)(known_, 2) - 1; }
  bool is_starting() const { return known_ == 1; }

  void begin() {
    known_ = 1;
    spacing_ = {};
  }

  // Before a step of dt, with predictions of up to this degree. At the start, the tangent stands in
  // for a second value.
  void aim(const Time& dt, std::size_t degree, const vector& first_slope) {
    nodes_ = spacing_.template nodes<number>(dt);
    if (is_starting()) {
      nodes_[1] = -1;
      past(1).resize(newest().size());
      for (std::size_t i = 0; i < newest().size(); ++i) {
        past(1)[i] = newest()[i] - static_cast<Real>(dt) * first_slope[i];
      }
    }
    if (nodes_ != weighed_nodes_ || degree > weighed_degree_) {
      weigh(degree);
    }
  }

  // The polynomial of this degree through the newest values, at distance s from the newest, whose
  // step was dt.
  void extrapolate(std::size_t degree, const Time& dt, const Time& s, vector& out) const {
    const weights nodes = spacing_.template nodes<number>(dt);
    const auto fraction = static_cast<number>(s / dt);
    weights newton{1};
    for (std::size_t j = 0; j < degree; ++j) {
      newton[j + 1] = newton[j] * (fraction - nodes[j]);
    }
    combine(weights_from(nodes, degree + 1, newton), degree + 1, out);
  }

  // The same at the end of the step aimed at.
  void predict(std::size_t degree, vector& out) const {
    combine(lagrange_[degree], degree + 1, out);
  }

  // The formula as y = base + gamma f(y). Returns gamma in steps.
  number form_equation(std::size_t order, vector& base) const {
    number slope = 0;
    for (std::size_t j = 0; j < order; ++j) {
      slope += nearness_[j];
    }
    // The slope at the new node of each past node's Lagrange polynomial.
    const number gamma = 1 / slope;
    weights w{};
    for (std::size_t j = 0; j < order; ++j) {
      w[j] = gamma * nearness_[j] * lagrange_[order - 1][j];
    }
    combine(w, order, base);
    return gamma;
  }

  // What turns the distance from the prediction of this degree into the local error. After a sharp
  // cut the step may hold a jump of the system, whose error the far nodes do nothing to lessen.
  double error_constant(std::size_t order) const {
    return (std::max)(static_cast<double>(nearness_[order]), 0.7 / static_cast<double>(order + 1));
  }

  // Takes y's values, and gives it old ones.
  void push(vector& y, const Time& dt) {
    if (is_starting() || !spacing_.is_short(dt)) {
      first_ = (first_ + slots - 1) % slots;
      known_ = (std::min)(known_ + 1, capacity);
    }
    newest().swap(y);
    spacing_.advance(dt);
  }

private:
  vector& past(std::size_t j) { return values_[(first_ + j) % slots]; }
  const vector& past(std::size_t j) const { return values_[(first_ + j) % slots]; }

  // Each degree's weights follow from those of the last. Even steps keep theirs.
  void weigh(std::size_t degree) {
    lagrange_[0][0] = nearness_[0] = 1;
    for (std::size_t m = 1; m <= degree; ++m) {
      const number reach = 1 - nodes_[m];
      nearness_[m] = 1 / reach;
      number rest = 1;
      for (std::size_t j = 0; j < m; ++j) {
        rest -= lagrange_[m][j] = lagrange_[m - 1][j] * (reach / (nodes_[j] - nodes_[m]));
      }
      lagrange_[m][m] = rest;
    }
    weighed_nodes_ = nodes_;
    weighed_degree_ = degree;
  }

  // The weights add up to 1.
  void combine(const weights& w, std::size_t count, vector& out) const {
    const vector& from = newest();
    out.resize(from.size());
    for (std::size_t i = 0; i < from.size(); ++i) {
      Real sum = 0;
      for (std::size_t j = count; j-- > 1;) {
        sum += static_cast<Real>(w[j]) * (past(j)[i] - from[i]);
      }
      out[i] = sum + from[i];
    }
  }

  // A ring.
  static constexpr std::size_t slots = capacity + 1;
  std::array<vector, slots> values_;
  std::size_t first_ = 0, known_ = 0;
  node_spacing<Time, capacity> spacing_;
  // In units of the step.
  weights nodes_{}, weighed_nodes_{};
  std::size_t weighed_degree_ = 0;
  // For each degree, the nodes' Lagrange polynomials at the end of the step.
  std::array<weights, capacity> lagrange_{};
  // The reciprocals of the nodes' distances from there.
  weights nearness_{};
};

} // namespace odeint_fuzzy::detail
