#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/bracket.hpp>
#include <odeint_fuzzy/enclosure/detail/monotonicity.hpp>
#include <odeint_fuzzy/enclosure/detail/paving.hpp>

namespace odeint_fuzzy::detail::proof {

// A proof by comparison, whose cost does not grow with the inputs' widths. Each level has a
// bracket. If the system is proved monotone within that of the support, all solutions of a level
// lie between those from two corners of its box, and those are proved on their own.
template <class Piece>
class comparison {
  using verdict = typename monotonicity<>::verdict;
  // Each step of a corner takes the whole Jacobian to a high order.
  static constexpr std::size_t most_for_corners = 12;

public:
  explicit comparison(std::shared_ptr<const premises> given)
      : given_(std::move(given)), order_(given_->boxes[0].size()) {
    const enclosure_options& options = given_->options;
    for (const std::vector<interval>& box : given_->boxes) {
      brackets_.emplace_back(box, given_->start, std::clamp(options.tolerance, 1e-5, 0.1),
                             options.budget / 16);
    }
  }

  // Whether a paving could add nothing: the cuts are those of true solutions, or the system is too
  // large for corners, and its brackets follow the extreme disturbances.
  bool suffices() const {
    return !corners_.empty() || (given_->is_disturbed && given_->components > most_for_corners &&
                                 order_.so_far != verdict::refuted && holds(0));
  }
  bool holds(std::size_t level) const { return brackets_[level].cause.empty(); }
  const bracket<>& bracket_of(std::size_t level) const { return brackets_[level]; }

  // Takes the last leg of the log, or all of them if it is new.
  void follow(const leg_log& log, const std::optional<leg>& around) {
    std::size_t taken = log.last_step().size() - 1;
    if (std::exchange(is_new_, false)) {
      for (const logged_leg& each : log.earlier()) {
        take(each, false);
      }
      taken = 0;
    }
    for (; taken < log.last_step().size(); ++taken) {
      take(log.last_step()[taken], taken == 0);
    }
    for (bracket<>& each : brackets_) {
      if (around && each.cause.empty()) {
        each.reach_around(*around);
      }
    }
    if (order_.so_far != verdict::proved || !holds(0) || corners_have_failed_) {
      return corners_.clear();
    }
    try {
      if (corners_.empty() || signs_ != order_.is_negated()) {
        place_corners();
      }
      for (paving<Piece>& each : corners_) {
        each.follow(log, around);
        each.refine(log, around);
      }
    } catch (const enclosure_error&) {
      corners_have_failed_ = true;
      corners_.clear();
    }
  }

  // Of a component, at any time around the present output.
  bound range(std::size_t k, std::size_t level) const {
    const bracket<>& own = brackets_[holds(level) ? level : 0];
    bound found{own.cause.empty() ? own.box[k] + within(own.drifts[k]) : interval::whole(),
                HUGE_VAL, -HUGE_VAL};
    if (!corners_.empty()) {
      const bound first = corners_[2 * level].range(k, given_->boxes[level]);
      const bound second = corners_[2 * level + 1].range(k, given_->boxes[level]);
      // Their order is proved at the output alone.
      const interval between = hull(first.outer, second.outer) + within(own.drifts[k]);
      found = {intersect(found.outer, between),
               (std::min)(first.least_reached, second.least_reached),
               (std::max)(first.most_reached, second.most_reached)};
    }
    return found;
  }

  // All through the last step.
  interval swept(std::size_t k, std::size_t level) const {
    return holds(level) ? brackets_[level].swept[k]
           : holds(0)   ? brackets_[0].swept[k]
                        : interval::whole();
  }

private:
  // Without disturbances, the brackets of a system that is not monotone are too wide to be of use,
  // unless it has one component: that is always monotone in its start.
  void take(const logged_leg& next, bool begins_step) {
    const auto examine = [&](double from, const std::vector<interval>& box) {
      if (order_.so_far != verdict::refuted) {
        order_.examine(next, from, box);
      }
      return given_->is_disturbed || given_->components == 1 || order_.so_far != verdict::refuted;
    };
    for (bracket<>& each : brackets_) {
      const bool is_support = &each == &brackets_.front();
      const double from = each.time;
      if (begins_step) {
        each.swept = each.box;
      }
      // The first look is quick, and spares the leg where it fails already.
      const bool is_of_use = each.cause.empty() && (!is_support || examine(from, each.box)) &&
                             (given_->is_disturbed || holds(0)) && each.take(next) &&
                             (!is_support || next.is_edit || examine(from, each.swept));
      if (!is_of_use && each.cause.empty()) {
        each.time = from;
        each.cause = "the solution is not proved monotone in its inputs";
      }
    }
  }

  void place_corners() {
    corners_.clear();
    signs_ = order_.is_negated();
    for (std::size_t n = 0; given_->components <= most_for_corners && n < 2 * brackets_.size();
         ++n) {
      std::vector<interval> corner = given_->boxes[n / 2];
      for (std::size_t j = 0; j < corner.size(); ++j) {
        corner[j] = signs_[j] == (n % 2 == 0) ? corner[j].upper() : corner[j].lower();
      }
      corners_.emplace_back(given_, corner, false, given_->options.budget);
    }
  }

  std::shared_ptr<const premises> given_;
  std::vector<bracket<>> brackets_;
  monotonicity<> order_;
  // Two for each level, and the signs by which they were placed.
  std::vector<paving<Piece>> corners_;
  std::vector<bool> signs_;
  bool is_new_ = true, corners_have_failed_ = false;
};

} // namespace odeint_fuzzy::detail::proof
