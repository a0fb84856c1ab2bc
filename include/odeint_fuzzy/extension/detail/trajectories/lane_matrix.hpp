#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/lane_jacobian.hpp>

namespace odeint_fuzzy::detail {

// A sparse Jacobian J in each lane, and the LU factors of I - c J. Lanes cannot pivot each for
// itself, so none does: where that goes wrong the iteration fails, and a shorter step brings the
// matrix nearer to I.
template <class Lanes>
class lane_matrix {
  using real = typename Lanes::value_type;
  using values = std::vector<Lanes>;

public:
  // They take 256 MB, in lanes of a cache line.
  static constexpr std::size_t most_entries = 4'000'000;

  // False if the factors would have too many entries, or take over `most_work` multiplications.
  bool renew(const typename lane_jacobian<Lanes>::response& change_by, const values& nudges,
             double most_work) {
    if (!jacobian_.renew(change_by, nudges, most_entries)) {
      return false;
    }
    if (!pattern_ || !(jacobian_.pattern() == analysed_)) {
      analysed_ = jacobian_.pattern();
      pattern_ = factor_pattern::of(analysed_, most_entries, most_work);
    }
    return pattern_ && pattern_->work <= most_work;
  }

  // The diagonal holds the reciprocals of the pivots.
  void factor(const real& c) {
    const auto& [order, entries, diagonals, work] = *pattern_;
    factors_.resize(entries.columns.size());
    row_.resize(order.size());
    upper_of_.resize(order.size());
    for (std::size_t p = 0; p < order.size(); ++p) {
      const std::size_t i = order[p];
      for (const std::size_t j : entries[p]) {
        row_[j] = real(0);
      }
      for (std::size_t n = analysed_.starts[i]; n < analysed_.starts[i + 1]; ++n) {
        row_[analysed_.columns[n]] = -c * jacobian_.entries()[n];
      }
      row_[i] = row_[i] + real(1);
      for (std::size_t n = entries.starts[p]; n < diagonals[p]; ++n) {
        const auto [pivot, end] = upper_of_[entries.columns[n]];
        const Lanes multiple = factors_[n] = row_[entries.columns[n]] * factors_[pivot];
        for (std::size_t m = pivot + 1; m < end; ++m) {
          row_[entries.columns[m]] = row_[entries.columns[m]] - multiple * factors_[m];
        }
      }
      factors_[diagonals[p]] = real(1) / row_[i];
      for (std::size_t n = diagonals[p] + 1; n < entries.starts[p + 1]; ++n) {
        factors_[n] = row_[entries.columns[n]];
      }
      upper_of_[i] = {diagonals[p], entries.starts[p + 1]};
    }
  }

  void solve(values& b) const {
    const auto& [order, entries, diagonals, work] = *pattern_;
    for (std::size_t p = 0; p < order.size(); ++p) {
      b[order[p]] = remainder(b, order[p], entries.starts[p], diagonals[p]);
    }
    for (std::size_t p = order.size(); p-- > 0;) {
      b[order[p]] =
          remainder(b, order[p], diagonals[p] + 1, entries.starts[p + 1]) * factors_[diagonals[p]];
    }
  }

private:
  // The places of one row of U in the factors.
  struct upper_row {
    std::size_t pivot, end;
  };

  ODEINT_FUZZY_INLINE Lanes remainder(const values& b, std::size_t i, std::size_t first,
                                      std::size_t last) const {
    Lanes sum = b[i];
    for (std::size_t n = first; n < last; ++n) {
      sum = sum - factors_[n] * b[pattern_->entries.columns[n]];
    }
    return sum;
  }

  lane_jacobian<Lanes> jacobian_;
  sparsity analysed_;
  std::optional<factor_pattern> pattern_;
  values factors_, row_;
  std::vector<upper_row> upper_of_;
};

} // namespace odeint_fuzzy::detail
