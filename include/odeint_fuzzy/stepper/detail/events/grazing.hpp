#pragma once

#include <algorithm>
#include <cmath>

#include <odeint_fuzzy/stepper/detail/events/first_crossing.hpp>

// A width that only touches zero is carried a little below it by the global error. That is a
// grazing contact, and no breakdown, if the gap stops closing before it is deeper than this error.
namespace odeint_fuzzy::detail {

// What a stepper knows of its global error: its tolerances, or else its order.
struct global_error {
  margin_type absolute = 0, relative = 0;
  unsigned order = 0;
  static constexpr margin_type largest_share = 0.02L;

  // As a share of the width that a component had `steps` steps ago, with some room to spare.
  margin_type share(margin_type size, margin_type width, margin_type steps) const {
    const margin_type most =
        order == 0 ? std::clamp(16 * relative, 0.002L, largest_share) : largest_share;
    const margin_type guess = order == 0 ? 16 * (absolute + relative * size) / width
                                         : std::pow(8 / steps, (std::min)(order, 4U));
    return guess < most ? guess : most;
  }
};

// A gap that has closed, at the end of a step. Times are in steps.
struct contact {
  // The distance between the last three samples of the gap.
  static constexpr margin_type spacing = 1.0L / 32;

  // `age` is how long the component has been shrinking from `width`.
  contact(const margin_type (&gap)[4], margin_type share, margin_type width, margin_type age,
          margin_type rounding)
      : depth(-gap[3]), allowed_(share * width), horizon_(age / 32) {
    const margin_type fall = (4 * gap[2] - gap[1] - 3 * gap[3]) / 2;
    rate_ = fall > rounding ? fall / spacing : 0;
    curvature_ = (std::max)(gap[1] - 2 * gap[2] + gap[3], 0.0L) / (spacing * spacing);
    // A gap that has long been decaying has lost its early errors too. Its present pace would not
    // account for the width.
    const auto pace_over = [&](margin_type span) {
      return (std::max)(rate_, gap[0] - gap[3]) * span + curvature_ * span * span;
    };
    const margin_type pace = (std::min)(width, pace_over(age));
    // The time in which such a decay forgets. A relaxation to a negative gap looks like a parabola
    // over any longer one.
    const margin_type memory = pace > 0 ? age / (1 + std::log(width / pace)) : 0;
    allowed_at_pace_ = (std::min)(share * pace, global_error::largest_share * pace_over(memory));
  }

  bool is_shallow() const { return depth <= allowed_; }

  // By the parabola through the samples.
  bool turns_in_time() const {
    return depth <= allowed_at_pace_ &&
           rate_ * rate_ <= 2 * curvature_ * (allowed_at_pace_ - depth);
  }

  // How long it would stay shallow at its present rate.
  margin_type time_left() const {
    return rate_ * horizon_ > allowed_ - depth ? (allowed_ - depth) / rate_ : horizon_;
  }

  // What to allow from here on, if this is a grazing contact.
  margin_type excusable() const { return turns_in_time() ? allowed_at_pace_ : allowed_; }

  margin_type depth;

private:
  margin_type allowed_, horizon_, rate_, curvature_, allowed_at_pace_;
};

} // namespace odeint_fuzzy::detail
