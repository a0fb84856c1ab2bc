#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/branch_and_bound.hpp>

namespace odeint_fuzzy::detail::proof {

// The range of each component over all the steps that it is shown, for each of some boxes of
// inputs.
template <class Piece>
class sweep {
  using basis = typename Piece::basis_type;

public:
  // `gaps` tell how closely each component's ends are sought.
  sweep(std::vector<std::size_t> axes, std::vector<std::vector<interval>> boxes,
        std::vector<double> gaps, double tolerance)
      : axes_(std::move(axes)),
        boxes_(std::move(boxes)),
        gaps_(std::move(gaps)),
        tolerance_(tolerance),
        ends_(2 * gaps_.size() * boxes_.size()) {}

  // As it stands.
  void add(const Piece& set) {
    for (std::size_t k = 0; k < set.components(); ++k) {
      add(set, k, {set.polynomials()[k]}, 0, set.spread(k));
    }
  }

  // Component k lies within `remainder` of the sum of series[j] s^j, for s from 0 to `last`.
  void add(const Piece& set, std::size_t k, const std::vector<taylor_model>& series, double last,
           double remainder) {
    arithmetic_.basis = set.basis.get();
    interval slope = 0;
    interval power = 1;
    double bend = 0;
    for (std::size_t j = 0; j < series.size(); ++j) {
      const auto order = static_cast<double>(j);
      // `last` passes 1 by rounding at most.
      remainder += 1.001 * series[j].remainder;
      bend += 1.001 * order * (order - 1) * series[j].norm();
      if (j > 0) {
        slope += order * power * rough_range(*set.basis, series[j].coefficients);
        power *= interval(0, last);
      }
    }
    // Where the polynomial is monotone in time, each extreme is at one end of the step.
    if (series.size() == 1 || slope.lower() > 0 || slope.upper() < 0) {
      const double sign = slope.lower() > 0 ? 1 : -1;
      add_at(set, k, series, last, padded(remainder), {sign});
      add_at(set, k, series, 0, padded(remainder), {-sign});
      return;
    }
    // Otherwise it leaves the chord between two times d apart by at most bend d^2 / 8.
    const double wanted = 4 * gaps_[k] + tolerance_ / 8 * norm(slope) + tiny;
    const double chords =
        std::isfinite(bend) ? std::clamp(std::ceil(std::sqrt(bend / 8 / wanted)), 1.0, 256.0) : 1;
    for (int n = 0; n <= chords; ++n) {
      add_at(set, k, series, n == chords ? last : last * n / chords,
             padded(remainder + 1.001 * bend / (8 * chords * chords)), {-1, 1});
    }
  }

  interval range(std::size_t k, std::size_t box) {
    constexpr std::size_t bisections = 1000;
    return {-end(k, box, -1).bound(gaps_[k], bisections),
            end(k, box, 1).bound(gaps_[k], bisections)};
  }

private:
  branch_and_bound<basis>& end(std::size_t k, std::size_t box, double sign) {
    return ends_[2 * (k * boxes_.size() + box) + (sign > 0 ? 1 : 0)];
  }

  void add_at(const Piece& set, std::size_t k, const std::vector<taylor_model>& series, double s,
              double remainder, std::initializer_list<double> signs) {
    arithmetic_.start(section_);
    interval power = 1;
    for (const taylor_model& each : series) {
      arithmetic_.add(section_, power, each);
      power *= s;
    }
    arithmetic_.finish(section_);
    for (std::size_t box = 0; box < boxes_.size(); ++box) {
      for (const double sign : signs) {
        end(k, box, sign)
            .add(set, axes_, boxes_[box], section_.coefficients,
                 padded(remainder + section_.remainder), sign);
      }
    }
  }

  std::vector<std::size_t> axes_;
  std::vector<std::vector<interval>> boxes_;
  std::vector<double> gaps_;
  double tolerance_;
  std::vector<branch_and_bound<basis>> ends_;
  model_arithmetic<basis> arithmetic_;
  taylor_model section_;
};

} // namespace odeint_fuzzy::detail::proof
