#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <odeint_fuzzy/extension/detail/sparse_grid.hpp>

namespace odeint_fuzzy::detail {

// One component of the solution as a polynomial in the inputs, without its negligible terms.
// Evaluating it, or restricting it to a line along an axis, costs two products a term.
template <class T>
class surrogate {
public:
  using point = std::vector<T>;

  void assign(const sparse_grid<T>& grid, const std::vector<T>& coefficients, const T& negligible) {
    const auto& nodes = grid.nodes();
    axes_ = grid.axes().data();
    degrees_.assign(grid.axes().size(), 0);
    places_.assign(nodes.size(), 0);
    for (std::size_t k = nodes.size(); k-- > 1;) {
      if (places_[k] != 0 || absolute(coefficients[k]) > negligible) {
        places_[k] = places_[nodes[k].parent] = 1;
      }
    }
    places_[0] = 0;
    constant_ = coefficients[0];
    terms_.assign(1, term{0, 0, 0});
    for (std::size_t k = 1; k < nodes.size(); ++k) {
      if (places_[k] != 0) {
        const std::size_t axis = nodes[k].axis;
        const std::size_t degree = nodes[k].degrees[axis];
        degrees_[axis] = (std::max)(degrees_[axis], degree);
        places_[k] = static_cast<std::uint32_t>(terms_.size());
        terms_.push_back({coefficients[k], places_[nodes[k].parent],
                          static_cast<std::uint32_t>(axis * stride + degree)});
      }
    }
    basis_.resize(degrees_.size() * stride);
    products_.assign(terms_.size(), 1);
    powers_.assign(terms_.size(), 0);
  }

  std::size_t size() const { return terms_.size(); }
  std::size_t degree(std::size_t axis) const { return degrees_[axis]; }

  T span(std::size_t axis) const { return axes_[axis].high() - axes_[axis].low(); }

  T operator()(const point& at) {
    set_basis(at);
    T sum = 0;
    for (std::size_t k = 1; k < terms_.size(); ++k) {
      sum += terms_[k].coefficient * product(k);
    }
    return constant_ + sum;
  }

  // Prepares on_line() for the line through `at` along an axis.
  void restrict_to(const point& at, std::size_t axis) {
    set_basis(at);
    std::fill_n(&basis_[axis * stride], degrees_[axis] + 1, T(1));
    line_axis_ = axis;
    line_.assign(degrees_[axis] + 1, 0);
    for (std::size_t k = 1; k < terms_.size(); ++k) {
      const term& own = terms_[k];
      powers_[k] = own.factor / stride == axis ? own.factor % stride : powers_[own.parent];
      line_[powers_[k]] += own.coefficient * product(k);
    }
  }

  T on_line(const T& x) const {
    T sum = line_.back();
    for (std::size_t l = line_.size() - 1; l-- > 0;) {
      sum = line_[l] + sum * axes_[line_axis_].ratio(l, x);
    }
    return constant_ + sum;
  }

private:
  static constexpr std::uint32_t stride = 2 * leja_axis<T>::max_degree;

  struct term {
    T coefficient;
    std::uint32_t parent, factor; // places in terms_ and basis_
  };

  void set_basis(const point& at) {
    for (std::size_t i = 0; i < degrees_.size(); ++i) {
      axes_[i].basis(at[i], degrees_[i], &basis_[i * stride]);
    }
  }

  const T& product(std::size_t k) {
    return products_[k] = products_[terms_[k].parent] * basis_[terms_[k].factor];
  }

  const leja_axis<T>* axes_ = nullptr;
  T constant_ = 0;
  std::vector<term> terms_;
  std::vector<std::size_t> degrees_;
  // Work space.
  std::vector<std::uint32_t> places_, powers_;
  std::vector<T> basis_, products_, line_;
  std::size_t line_axis_ = 0;
};

} // namespace odeint_fuzzy::detail
