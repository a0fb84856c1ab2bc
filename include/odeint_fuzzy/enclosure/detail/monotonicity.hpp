#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/gradients.hpp>
#include <odeint_fuzzy/enclosure/detail/leg_log.hpp>

namespace odeint_fuzzy::detail::proof {

// Kamke's condition (1932): each component and parameter can be given a sign, so that raising any
// one never lowers the rate of another. Solutions that start in order then stay in order.
template <class Series = taylor_series<gradient_arithmetic<>>>
class monotonicity {
public:
  // `seeming` if a derivative's sign is open only as a value that is gone lies around zero.
  enum class verdict : unsigned char { refuted, seeming, proved };
  verdict so_far = verdict::proved;

  explicit monotonicity(std::size_t inputs)
      : groups_(inputs), is_negated_(inputs), steepest_(inputs) {
    std::iota(groups_.begin(), groups_.end(), std::size_t{0});
  }

  const std::vector<bool>& is_negated() const { return is_negated_; }

  // For a leg from `from`, whose solutions all stay in this box.
  void examine(const logged_leg& next, double from, const std::vector<interval>& box) {
    // The whole Jacobian must fit the memory.
    if (box.size() * next.systems->front().nodes.size() > 10'000'000) {
      so_far = verdict::refuted;
      return;
    }
    Series gradients;
    gradients.arithmetic.directions = box.size();
    for (const tape& system : *next.systems) {
      gradients.lay_out(system, 0);
      for (std::size_t j = 0; j < box.size(); ++j) {
        gradients.arithmetic.set_input(gradients.at(j, 0), box[j], j);
      }
      try {
        gradients.evaluate(system, interval::hull(from, next.to));
      } catch (const unproved&) {
        so_far = verdict::refuted;
      }
      for (std::size_t i = 0; so_far != verdict::refuted && i < system.components(); ++i) {
        for (std::size_t j = 0; j < box.size(); ++j) {
          // A rate may depend on its own component in any way, but an edit must keep its order too.
          const interval& slope = gradients.at(system.derivatives[i], 0)[1 + j];
          if (j != i || next.is_edit) {
            tie(i, j, next.is_edit || next.is_forward ? slope : -slope);
          }
        }
      }
    }
  }

private:
  void tie(std::size_t i, std::size_t j, const interval& slope) {
    if (interval_arithmetic::is_zero(slope)) {
      return;
    }
    steepest_[j] = (std::max)(steepest_[j], norm(slope));
    if (!(slope.lower() >= 0 || slope.upper() <= 0)) {
      const double noise = 1e-4 * steepest_[j] + 1e-100;
      so_far =
          (std::min)(so_far, slope.lower() > -noise || slope.upper() < noise ? verdict::seeming
                                                                             : verdict::refuted);
      if (norm(slope) < noise) {
        return;
      }
    }
    const bool differs = (is_negated_[i] != is_negated_[j]) != (centre(slope) < 0);
    const std::size_t joined = groups_[j];
    if (joined == groups_[i] && differs) {
      so_far = verdict::refuted;
    }
    for (std::size_t k = 0; joined != groups_[i] && k < groups_.size(); ++k) {
      if (groups_[k] == joined) {
        groups_[k] = groups_[i];
        is_negated_[k] = is_negated_[k] != differs;
      }
    }
  }

  // Those that act on each other form a group, in which their signs are tied.
  std::vector<std::size_t> groups_;
  std::vector<bool> is_negated_;
  std::vector<double> steepest_;
};

} // namespace odeint_fuzzy::detail::proof
