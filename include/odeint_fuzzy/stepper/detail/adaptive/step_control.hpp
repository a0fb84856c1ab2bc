#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace odeint_fuzzy::detail {

constexpr std::size_t max_adaptive_order = 12;

// In units of the tolerance; infinite where there is none, or where the step was not finite.
struct error_estimates {
  std::size_t order;
  double at_lower_order, at_order, at_higher_order;
};

// Picks the order that allows the longest next step, and gives the factor for the step.
class step_control {
public:
  std::size_t order() const { return order_; }

  double after_success(const error_estimates& errors) {
    order_ = errors.order;
    // At first every order could go further than is safe to try.
    const double most = rejections_ > 0 ? 1 : order_ <= 2 ? 10 : order_ <= 5 ? 3 : 2;
    rejections_ = 0;
    double best = factor_for(errors.at_order, order_);
    is_held_back_ = best >= most;
    error_was_negligible_ = best >= 10;
    const double lower = factor_for(errors.at_lower_order, order_ - 1);
    const double higher = factor_for(errors.at_higher_order, order_ + 1);
    if (lower > best && lower >= higher) {
      best = lower;
      --order_;
    } else if (higher > best && !error_was_negligible_) {
      best = higher;
      ++order_;
    }
    return std::clamp(best, 0.5, most);
  }

  // Whether the last accepted step could have been longer by more than the factor given for it.
  bool is_held_back() const { return is_held_back_; }

  // Whether its error was too small to say anything about the next one.
  bool error_was_negligible() const { return error_was_negligible_; }

  double after_failure(const error_estimates& errors) {
    order_ = errors.order;
    // The past nodes stay where they are, so the error falls more slowly than the order says.
    const double factor = factor_for(errors.at_order, (order_ + 1) / 2);
    // Repeated failures mean a kink or a jump, across which a high order is of no use.
    if (++rejections_ >= 3) {
      order_ = (order_ + 1) / 2;
    } else if (errors.at_lower_order < errors.at_order) {
      --order_;
    }
    const bool is_finite = std::isfinite(errors.at_order);
    return std::clamp(factor, errors.order == 1 && is_finite ? 1e-3 : 0.1, 0.8);
  }

  void fall_back() {
    order_ = 1;
    ++rejections_;
  }

private:
  static double factor_for(double error, std::size_t order) {
    constexpr double aim = 0.25;
    return std::pow(aim / (std::max)(error, 1e-100), 1 / static_cast<double>(order + 1));
  }

  std::size_t order_ = 1;
  unsigned rejections_ = 0;
  bool is_held_back_ = false, error_was_negligible_ = false;
};

} // namespace odeint_fuzzy::detail
