#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/gradients.hpp>
#include <odeint_fuzzy/enclosure/detail/taylor_model.hpp>

namespace odeint_fuzzy::detail::proof {

// The derivative by the state of a step's Taylor polynomial, on all of a piece. Its width magnifies
// the remainder at every step, and on intervals it is far too wide wherever a quantity stands
// twice, as in y / (K + y). So a piece that suffers from that has it as a polynomial in its inputs.
template <class Piece>
class step_jacobian {
public:
  // `box` is the piece's hull. Throws unproved.
  void expand(const Piece& set, const tape& system, const std::vector<interval>& box, double unit,
              std::size_t order) {
    order_ = order;
    is_polynomial_ = set.jacobian_basis != nullptr;
    const auto on = [&](auto& series, auto input) {
      series.arithmetic.directions = set.components();
      series.lay_out(system, order);
      for (std::size_t i = 0; i < box.size(); ++i) {
        series.arithmetic.set_input(series.at(i, 0), input(i), i);
      }
      series.expand(system, set.time, unit, order);
    };
    if (is_polynomial_) {
      auto& models = polynomials_.arithmetic.base;
      models.basis = set.jacobian_basis.get();
      on(polynomials_, [&](std::size_t i) {
        return models.truncated(set.polynomials()[i], i < set.components() ? set.spread(i) : 0);
      });
    } else {
      on(intervals_, [&](std::size_t i) { return box[i]; });
    }
  }

  // By rows.
  std::vector<interval> at(const interval& s) {
    return is_polynomial_ ? ranges_of(polynomials_, s) : ranges_of(intervals_, s);
  }

  double take_work() {
    return static_cast<double>(std::exchange(polynomials_.arithmetic.base.products.work, 0));
  }

private:
  template <class Series>
  std::vector<interval> ranges_of(Series& series, const interval& s) const {
    std::vector<interval> matrix;
    typename Series::value row;
    for (std::size_t i = 0; i < series.arithmetic.directions; ++i) {
      series.sum(row, i, s, order_);
      for (std::size_t j = 1; j < row.size(); ++j) {
        matrix.push_back(series.arithmetic.base.range(row[j]));
      }
    }
    return matrix;
  }

  taylor_series<gradient_arithmetic<>> intervals_;
  taylor_series<gradient_arithmetic<model_arithmetic<typename Piece::basis_type>>> polynomials_;
  std::size_t order_ = 0;
  bool is_polynomial_ = false;
};

} // namespace odeint_fuzzy::detail::proof
