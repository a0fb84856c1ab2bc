#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <limits>

#include <odeint_fuzzy/number/detail/compiler.hpp>

namespace odeint_fuzzy::detail {

// Picks the faster of slices and whole numbers by timing both as the run goes on. Only a clock can
// tell what a system spends on functions of t, which each slice repeats. The two ways give the same
// bits, so the choice never shows in a result.
//
// Heats come ever more rarely, and each way keeps its best time: noise only adds.
class race {
public:
  enum class way : unsigned char { fastest, slices, whole };
  // For tests.
  static inline way pinned = way::fastest;

  // Returns take(on_slices, turns), which takes at least one of those turns and counts them down. A
  // heat gives each way `Turns` turns, or one where that is enough to tell.
  template <unsigned Turns, class Take>
  ODEINT_FUZZY_INLINE auto take_turns(Take take) {
    if (ODEINT_FUZZY_RARELY(left_ == timed_turns_)) {
      started_ = clock::now();
    }
    std::size_t left = left_;
    const auto result = take(is_on_slices_, left);
    if (ODEINT_FUZZY_RARELY((left_ = left) == 0)) {
      next_phase(Turns);
    }
    return result;
  }

  void withdraw_slices() { settle_on(false); }

private:
  using clock = std::chrono::steady_clock;

  void settle_on(bool slices) {
    is_on_slices_ = slices;
    timed_turns_ = 0;
    left_ = (std::numeric_limits<std::size_t>::max)();
  }

  ODEINT_FUZZY_OUTLINE void next_phase(unsigned turns) {
    if (pinned != way::fastest) {
      return settle_on(pinned == way::slices);
    }
    if (timed_turns_ == 0) {
      is_on_slices_ = false;
      left_ = timed_turns_ = heats_ > 0 && lead() < 8 && on_whole_ < 2e-6 ? turns : 1;
      return;
    }
    double& best = is_on_slices_ ? on_slices_ : on_whole_;
    const std::chrono::duration<double> time = clock::now() - started_;
    best = (std::min)(best, (time.count() + 1e-9) / static_cast<double>(timed_turns_));
    if (!is_on_slices_) {
      is_on_slices_ = true;
      left_ = timed_turns_;
      return;
    }
    is_on_slices_ = on_slices_ < on_whole_;
    // The first heat runs on cold caches, so the second follows soon.
    const double rest = static_cast<double>(timed_turns_) * (std::min)(lead(), 64.0);
    heats_ = (std::min)(heats_ + 1, 6U);
    left_ = static_cast<std::size_t>(rest) << (3 * heats_ - 2);
    timed_turns_ = 0;
  }

  double lead() const { return (std::max)(on_slices_ / on_whole_, on_whole_ / on_slices_); }

  // Not timed while timed_turns_ is 0.
  std::size_t left_ = 1, timed_turns_ = 0;
  unsigned heats_ = 0;
  bool is_on_slices_ = false;
  double on_slices_ = (std::numeric_limits<double>::max)(), on_whole_ = on_slices_;
  clock::time_point started_;
};

} // namespace odeint_fuzzy::detail
