#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/system/detail/lanes.hpp>

namespace odeint_fuzzy::detail {

// A Jacobian J in each lane, and the factors of I - c J. Lanes cannot pivot each for itself, so
// none does: where that goes wrong the iteration fails, and a shorter step brings the matrix nearer
// to I. Entries that are zero in all lanes cost nothing.
template <class Lanes>
class lane_matrix {
  using real = typename Lanes::value_type;

public:
  void clear(std::size_t size) {
    size_ = size;
    jacobian_.resize(size * size);
    factors_.resize(size * size);
    is_filled_.assign(size * size, 0);
  }

  void set(std::size_t i, std::size_t j, const Lanes& value) {
    jacobian_[i * size_ + j] = value;
    is_filled_[i * size_ + j] = i == j || !(abs(value).largest() == 0);
  }

  // Once all are set: lists the entries of each row, with those that elimination fills in.
  void find_pattern() {
    columns_.clear();
    rows_.clear();
    for (std::size_t i = 0; i < size_; ++i) {
      row own{columns_.size(), 0, 0};
      for (std::size_t j = 0; j < size_; ++j) {
        if (is_filled_[i * size_ + j] == 0) {
          continue;
        }
        own.diagonal = j == i ? columns_.size() : own.diagonal;
        columns_.push_back(j);
        for (std::size_t n = j < i ? rows_[j].diagonal + 1 : 0; j < i && n < rows_[j].end; ++n) {
          is_filled_[i * size_ + columns_[n]] = 1;
        }
      }
      own.end = columns_.size();
      rows_.push_back(own);
    }
  }

  // The diagonal holds the reciprocals of the pivots.
  void factor(const real& c) {
    for (std::size_t i = 0; i < size_; ++i) {
      Lanes* const own = &factors_[i * size_];
      for (std::size_t n = rows_[i].begin; n < rows_[i].end; ++n) {
        own[columns_[n]] = -c * jacobian_[i * size_ + columns_[n]];
      }
      own[i] = own[i] + real(1);
      for (std::size_t n = rows_[i].begin; n < rows_[i].diagonal; ++n) {
        const std::size_t j = columns_[n];
        const Lanes* const above = &factors_[j * size_];
        const Lanes multiple = own[j] = own[j] * above[j];
        for (std::size_t m = rows_[j].diagonal + 1; m < rows_[j].end; ++m) {
          own[columns_[m]] = own[columns_[m]] - multiple * above[columns_[m]];
        }
      }
      own[i] = real(1) / own[i];
    }
  }

  void solve(std::vector<Lanes>& b) const {
    for (std::size_t i = 0; i < size_; ++i) {
      b[i] = remainder(b, i, rows_[i].begin, rows_[i].diagonal);
    }
    for (std::size_t i = size_; i-- > 0;) {
      b[i] = remainder(b, i, rows_[i].diagonal + 1, rows_[i].end) * factors_[i * size_ + i];
    }
  }

private:
  // Places in `columns_`.
  struct row {
    std::size_t begin, diagonal, end;
  };

  ODEINT_FUZZY_INLINE Lanes remainder(const std::vector<Lanes>& b, std::size_t i, std::size_t first,
                                      std::size_t last) const {
    Lanes sum = b[i];
    for (std::size_t n = first; n < last; ++n) {
      sum = sum - factors_[i * size_ + columns_[n]] * b[columns_[n]];
    }
    return sum;
  }

  std::size_t size_ = 0;
  std::vector<Lanes> jacobian_, factors_;
  std::vector<unsigned char> is_filled_;
  std::vector<std::size_t> columns_;
  std::vector<row> rows_;
};

} // namespace odeint_fuzzy::detail
