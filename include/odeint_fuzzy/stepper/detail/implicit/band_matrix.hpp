#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/number/detail/real.hpp>

namespace odeint_fuzzy::detail {

// Where a square matrix may have entries. It is stored by columns; a dense one is the widest band.
struct band {
  std::size_t size = 0, below = 0, above = 0;

  static band clipped(std::size_t size, std::size_t below, std::size_t above) {
    const std::size_t most = size == 0 ? 0 : size - 1;
    return {size, (std::min)(below, most), (std::min)(above, most)};
  }

  // Row exchanges widen the upper factor.
  band with_fill() const { return clipped(size, below, above + below); }

  std::size_t height() const { return (std::min)(size, below + above + 1); }
  std::size_t entries() const { return size * height(); }
  bool is_dense() const { return below + 1 >= size && above + 1 >= size; }

  std::size_t first_row(std::size_t column) const { return column - (std::min)(column, above); }
  std::size_t end_row(std::size_t column) const { return (std::min)(size, column + below + 1); }
  // Entry (i, j) is at column_start(j) + i.
  std::size_t column_start(std::size_t j) const { return j * height() - first_row(j); }
};

// LU factors of I - gamma J for several independent blocks of one shape: Gaussian elimination with
// partial pivoting, as in LINPACK's dgbfa. It costs O(size * width^2) a block.
template <class Real>
class iteration_matrix {
public:
  // False if a block is singular, or not finite.
  bool factor(const band& shape, std::size_t blocks, const std::vector<Real>& jacobian,
              const Real& gamma) {
    shape_ = shape.with_fill();
    factors_.assign(blocks * shape_.entries(), Real(0));
    pivots_.resize(blocks * shape.size);
    for (std::size_t b = 0; b < blocks; ++b) {
      Real* const a = factors_.data() + b * shape_.entries();
      for (std::size_t j = 0; j < shape.size; ++j) {
        const Real* const from = jacobian.data() + b * shape.entries() + shape.column_start(j);
        Real* const column = a + shape_.column_start(j);
        for (std::size_t i = shape.first_row(j); i < shape.end_row(j); ++i) {
          column[i] = -gamma * from[i];
        }
        column[j] += 1;
      }
      if (!eliminate(a, pivots_.data() + b * shape.size)) {
        return false;
      }
    }
    return true;
  }

  void solve(std::vector<Real>& values) const {
    for (std::size_t first = 0; first < pivots_.size(); first += shape_.size) {
      substitute(factors_.data() + first * shape_.height(), pivots_.data() + first,
                 values.data() + first);
    }
  }

private:
  // Leaves the reciprocals of the pivots on the diagonal.
  bool eliminate(Real* a, std::size_t* pivots) const {
    for (std::size_t k = 0; k < shape_.size; ++k) {
      Real* const column = a + shape_.column_start(k);
      const std::size_t end = shape_.end_row(k);
      std::size_t pivot = k;
      for (std::size_t i = k + 1; i < end; ++i) {
        pivot = absolute(column[i]) > absolute(column[pivot]) ? i : pivot;
      }
      pivots[k] = pivot;
      std::swap(column[k], column[pivot]);
      if (column[k] == 0 || !is_finite(column[k])) {
        return false;
      }
      const Real reciprocal = column[k] = 1 / column[k];
      for (std::size_t i = k + 1; i < end; ++i) {
        column[i] *= reciprocal;
      }
      for (std::size_t j = k + 1; j < (std::min)(shape_.size, k + shape_.above + 1); ++j) {
        Real* const other = a + shape_.column_start(j);
        std::swap(other[k], other[pivot]);
        subtract(other, Real(other[k]), column, k + 1, end);
      }
    }
    return true;
  }

  void substitute(const Real* a, const std::size_t* pivots, Real* x) const {
    for (std::size_t k = 0; k < shape_.size; ++k) {
      std::swap(x[k], x[pivots[k]]);
      subtract(x, Real(x[k]), a + shape_.column_start(k), k + 1, shape_.end_row(k));
    }
    for (std::size_t k = shape_.size; k-- > 0;) {
      const Real* const column = a + shape_.column_start(k);
      x[k] *= column[k];
      subtract(x, Real(x[k]), column, shape_.first_row(k), k);
    }
  }

  static void subtract(Real* from, const Real& factor, const Real* column, std::size_t first,
                       std::size_t end) {
    if (factor != 0) {
      for (std::size_t i = first; i < end; ++i) {
        from[i] -= factor * column[i];
      }
    }
  }

  band shape_;
  std::vector<Real> factors_;
  std::vector<std::size_t> pivots_;
};

} // namespace odeint_fuzzy::detail
