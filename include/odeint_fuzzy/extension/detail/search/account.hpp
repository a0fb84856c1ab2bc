#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include <odeint_fuzzy/extension/detail/search/tuning.hpp>

namespace odeint_fuzzy::detail {

// What one kind of exploring may still spend, in trajectories. It gets a small allowance, and earns
// more by what it finds. So it goes on where it is of use, and costs little elsewhere.
class account {
public:
  explicit account(const tuning::allowance& terms)
      : terms_(terms), usual_cost_(terms.at_first / 8) {}

  // For one wave. Where searches keep finding new basins, the first grant comes again, each time
  // smaller. What is not used does not pile up.
  void allow(std::size_t support_ends, std::size_t inner_ends, double share_at_first,
             double generosity) {
    const bool grants =
        support_ends + inner_ends > 0 && (grants_ == 0 || std::exchange(news_, 0) > 1);
    credit_ = (std::min)(credit_, 4 * terms_.at_first) +
              (grants ? share_at_first * terms_.at_first / ++grants_ : 0) +
              generosity * (terms_.for_support * static_cast<double>(support_ends) +
                            terms_.for_inner * static_cast<double>(inner_ends));
  }

  // The searches under way are expected to cost what the last ones did.
  bool has_credit() const { return credit_ > usual_cost_ * static_cast<double>(under_way_); }
  bool is_spent() const { return under_way_ == 0 && !has_credit(); }

  void open() { ++under_way_; }
  void close(std::size_t trajectories, double gain, bool is_news) {
    const auto cost = static_cast<double>(trajectories);
    // A dear search must find more.
    const double fair_gain = terms_.fair_gain * (std::max)(cost / terms_.at_first, 1.0);
    const double reward =
        (std::min)(std::sqrt((std::max)(gain, 0.0) / fair_gain), tuning::largest_reward);
    credit_ += ((std::max)(reward, is_news ? tuning::reward_for_news : 0) - 1) * cost;
    usual_cost_ += (cost - usual_cost_) / 16;
    news_ += is_news ? 1 : 0;
    --under_way_;
  }

private:
  tuning::allowance terms_;
  double credit_ = 0, usual_cost_, grants_ = 0;
  std::size_t under_way_ = 0, news_ = 0;
};

} // namespace odeint_fuzzy::detail
