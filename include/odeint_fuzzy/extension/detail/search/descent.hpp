#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/cross_terms.hpp>
#include <odeint_fuzzy/extension/detail/search/valley_floor.hpp>
#include <odeint_fuzzy/extension/detail/search/wall_search.hpp>

namespace odeint_fuzzy::detail {

struct descent_scales {
  // The least gain that counts, and the noise of a depth.
  double resolution, noise;
  // The widest spacing.
  double spacing;
};

// Seeks a local minimum in the unit box by an active-set Newton method with a trust region, on
// finite differences. It asks for places and is told their depths, so that many descents can share
// one batch of trajectories. At a corner it asks for the same places at every output, and those
// cost nothing more.
//
// The axes inside the box settle first. Only then do the slopes of those at a bound mean anything.
template <class Spot>
class descent {
public:
  descent(Spot start, const std::vector<std::size_t>& axes, const descent_scales& scales)
      : here_(std::move(start)), scales_(scales) {
    here_.spacing = (std::min)(2 * here_.spacing, scales.spacing);
    here_.doubt = 0;
    here_.is_on_ridge = false;
    lines_.reserve(axes.size());
    for (const std::size_t i : axes) {
      lines_.push_back({i});
    }
    probe(true, false);
  }

  const Spot& here() const { return here_; }
  bool is_done() const { return stage_ == stage::done; }

  // Calls ask(place) on each.
  template <class Ask>
  void ask(Ask ask) {
    fractions& at = here_.at;
    const auto beside = [&](std::size_t i, double offset, auto next) {
      const double own = std::exchange(at[i], at[i] + offset);
      next();
      at[i] = own;
    };
    const auto here = [&] { ask(at); };
    if (stage_ == stage::slopes) {
      for (const line& each : lines_) {
        if (each.asks_first) {
          beside(each.axis, first_offset(each.axis), here);
        }
        if (each.asks_second) {
          beside(each.axis, second_offset(each.axis), here);
        }
      }
    } else if (stage_ == stage::twists) {
      for (const auto& term : cross_.to_measure()) {
        const std::size_t i = free_[term.first];
        const std::size_t j = free_[term.second];
        beside(i, second_offset(i), [&] { beside(j, second_offset(j), here); });
      }
    } else {
      ask(trial_);
      if (stage_ == stage::trial && valley_) {
        valley_->ask_beside(trial_, ask);
      }
    }
  }

  // `depth` gives those asked for, one call each. `rival` is the least depth known for this end.
  template <class Depth>
  void tell(Depth depth, double rival) {
    rival_ = rival;
    if (stage_ == stage::slopes) {
      read_slopes(depth);
    } else if (stage_ == stage::twists) {
      read_twists(depth);
    } else if (stage_ == stage::wall) {
      approach_wall(depth());
    } else {
      double reached = depth();
      if (!valley_ || !valley_->corrects(trial_, reached, depth(), here_.depth - predicted_,
                                         0.3 * predicted_)) {
        judge_trial(reached);
      }
    }
  }

private:
  enum class stage : unsigned char { slopes, twists, trial, wall, done };
  struct line {
    std::size_t axis;
    // The changes of depth at the two offsets.
    double first = 0, second = 0;
    // At a bound: the least slope that can be left to hold it there.
    double hold = -1;
    bool asks_first = false, asks_second = false;
    // It was measured here, and may move.
    bool is_free = false;
  };

  bool is_bound(std::size_t i) const { return is_at_bound(here_.at[i]); }
  // Then a single difference tells more of the curvature than of the slope.
  bool is_sharp() const { return here_.spacing < scales_.spacing / 4; }

  double first_offset(std::size_t i) const {
    return (here_.at[i] < 0.5 ? 1 : -1) * here_.spacing / (is_bound(i) && !is_sharp() ? 8 : 1);
  }
  // On the other side, if there is room.
  double second_offset(std::size_t i) const {
    const double inward = (here_.at[i] < 0.5 ? 1 : -1) * here_.spacing;
    return std::abs(here_.at[i] - inward - 0.5) <= 0.5 ? -inward : 2 * inward;
  }

  // Asks about the inner axes, or the bounds that are in doubt, or both.
  void probe(bool inner, bool bounds) {
    bool asks = false;
    for (line& each : lines_) {
      each.asks_first = is_bound(each.axis) ? bounds && each.hold < 0 : inner;
      each.asks_second = each.asks_first && (!is_bound(each.axis) || is_sharp());
      each.is_free = each.is_free && !inner;
      asks = asks || each.asks_first;
    }
    has_checked_bounds_ = bounds;
    stage_ = stage::slopes;
    if (!asks) {
      settle();
    }
  }

  // Nothing is to be gained on the free axes.
  void settle() {
    if (has_checked_bounds_) {
      here_.is_on_ridge = kinks_ > 1;
      stage_ = stage::done;
    } else {
      probe(false, true);
    }
  }

  template <class Depth>
  void read_slopes(Depth depth) {
    bool releases = false;
    for (line& each : lines_) {
      each.first = each.asks_first ? depth() - here_.depth : each.first;
      each.second = each.asks_second ? depth() - here_.depth : each.second;
      if (each.asks_first) {
        each.is_free = !is_bound(each.axis) || may_leave_bound(each);
        releases = releases || (is_bound(each.axis) && each.is_free);
      }
    }
    if (releases) {
      for (line& each : lines_) {
        each.asks_first = !is_bound(each.axis) && !each.is_free;
        each.asks_second = each.asks_first || (is_bound(each.axis) && each.is_free);
      }
    } else if (std::any_of(lines_.begin(), lines_.end(),
                           [](const line& each) { return each.asks_second && each.is_free; })) {
      begin_model();
    } else {
      settle();
    }
  }

  // Beside a valley's floor, every slope is off by that of the valley's side.
  bool may_leave_bound(line& along) const {
    const double offset = first_offset(along.axis);
    const auto [slope, curvature] =
        along.asks_second ? parabola(along) : std::pair(along.first / offset, 0.0);
    const double rise = (offset > 0 ? slope : -slope) -
                        4 * std::sqrt(scales_.resolution * (std::max)(curvature, 0.0));
    const bool may = -rise * static_cast<double>(lines_.size()) > scales_.resolution;
    along.hold = may ? -1 : (std::max)(rise, 0.0);
    return may;
  }

  std::pair<double, double> parabola(const line& along) const {
    const double a = first_offset(along.axis);
    const double b = second_offset(along.axis);
    const double curvature = 2 * (along.second / b - along.first / a) / (b - a);
    return {along.first / a - curvature * a / 2,
            std::abs(curvature * a * b) > scales_.noise ? curvature : 0};
  }

  void begin_model() {
    free_.clear();
    seconds_.clear();
    for (const line& each : lines_) {
      if (each.is_free) {
        free_.push_back(each.axis);
        seconds_.push_back(each.second);
      }
    }
    model_.reset(free_.size());
    // As far as each axis alone can tell.
    double gain = 0;
    double sharpest = 1e-300;
    std::size_t a = 0;
    for (const line& each : lines_) {
      if (each.is_free) {
        const auto [slope, curvature] = parabola(each);
        model_.gradient[a] = slope;
        model_.hessian(a, a) = curvature;
        gain += curvature > std::abs(slope) ? slope * slope / curvature / 2
                                            : std::abs(slope) - (std::min)(curvature, 0.0) / 2;
        sharpest = (std::max)(sharpest, curvature);
        ++a;
      }
    }
    // Differences must lie well within the bend that they measure.
    const double fitting =
        std::sqrt((std::max)(tuning::rise_of_a_difference, 100 * scales_.noise) / sharpest);
    if (fitting < here_.spacing / 4) {
      here_.spacing = fitting;
      return probe(true, has_checked_bounds_);
    }
    // A slanted valley hides most of its gain from the axes.
    if (gain < scales_.resolution / (free_.size() > 1 ? 64 : 1)) {
      return settle();
    }
    begin_twists();
  }

  void begin_twists() {
    cross_.begin(model_, free_, here_.coupled.get());
    stage_ = stage::twists;
    if (cross_.to_measure().empty()) {
      read_twists([] { return 0.0; });
    }
  }

  template <class Depth>
  void read_twists(Depth depth) {
    for (const auto& term : cross_.to_measure()) {
      const auto [a, b] = term;
      const double twist = depth() - here_.depth - seconds_[a] - seconds_[b];
      cross_.set(model_, term,
                 std::abs(twist) > scales_.noise
                     ? twist / (second_offset(free_[a]) * second_offset(free_[b]))
                     : 0);
    }
    here_.coupled = cross_.finish(model_, free_, std::move(here_.coupled));
    last_loss_ = 0;
    plan();
  }

  void plan() {
    is_on_floor_ = here_.is_in_valley && may_level_floor_ && model_.level_floor(floor_curvature_);
    const std::vector<double>& step = model_.minimise([&](std::size_t a) {
      const double place = here_.at[free_[a]];
      return std::pair((std::max)(-radius_, -place), (std::min)(radius_, 1 - place));
    });
    predicted_ = model_.gain();
    trial_ = here_.at;
    for (std::size_t a = 0; a < free_.size(); ++a) {
      double& own = trial_[free_[a]];
      own += step[a];
      own = own < 1e-13 ? 0 : own > 1 - 1e-13 ? 1 : own;
    }
    length_ = distance_between(trial_, here_.at);
    const bool is_hopeless =
        here_.depth - rival_ > 8 * predicted_ && (!is_cut_short() || radius_ > 0.2);
    valley_ = valley_floor::across(model_, free_, trial_, length_, predicted_, here_.spacing / 8);
    stage_ = stage::trial;
    if (predicted_ <= scales_.resolution || is_hopeless) {
      settle();
    }
  }

  bool is_cut_short() const { return length_ >= 0.99 * radius_; }

  void judge_trial(double depth) {
    const double gain = here_.depth - depth;
    const double ratio = gain / predicted_;
    const bool is_poor = ratio < 0.3 || ratio > 2;
    const bool is_sure = !cross_.are_carried() && !cross_.are_guessed() && !is_on_floor_;
    // Differences that straddle a kink give a poor model, even of what lies between them.
    const bool is_at_kink = is_poor && is_sure && length_ < 2 * here_.spacing;
    const bool doubts_twists =
        is_poor && !is_sure && length_ < (is_on_floor_ ? 4 * here_.spacing : 0.1);
    // A smooth rise would have fallen with the square of the step.
    const bool is_at_wall = last_loss_ > 0 && -gain > (std::max)(last_loss_ / 2, 4 * predicted_);
    const bool has_arrived = !is_cut_short() && std::abs(ratio - 1) < 0.3;
    last_loss_ = -gain;
    here_.is_in_valley = here_.is_in_valley || (valley_ && std::abs(ratio - 1) > 0.3);
    if (is_on_floor_ && ratio > -1) {
      floor_curvature_ = model_.floor_curvature(gain);
    }
    recent_gain_ = recent_gain_ / 2 + (std::max)(gain, 0.0);
    kinks_ += is_at_kink && free_.size() > 1 && (kinks_ > 0 || predicted_ > 16 * scales_.resolution)
                  ? 1U
                  : 0U;
    radius_ = ratio > 0.5                     ? (std::min)((std::max)(radius_, 3 * length_), 1.0)
              : ratio > 0.25 || doubts_twists ? length_
                                              : length_ / 4;
    if (doubts_twists && !cross_.are_carried()) {
      may_level_floor_ = may_level_floor_ && !is_on_floor_;
      cross_.measure_more_rows();
    }
    if (doubts_twists || (is_poor && gain > 0)) {
      here_.coupled = nullptr;
    }
    if (gain > 0) {
      move_to_trial(depth);
    }
    const bool crawls = ++trials_ > tuning::most_trials / 4 && gain > 0 &&
                        recent_gain_ < 16 * scales_.resolution && length_ > 4 * here_.spacing;
    if (crawls || trials_ == tuning::most_trials ||
        (is_at_kink && here_.spacing < 1e-6 * scales_.spacing)) {
      here_.doubt = 4 * recent_gain_;
      has_checked_bounds_ = true;
      settle();
    } else if (is_at_wall && !is_at_kink) {
      wall_.begin(trial_, last_loss_);
      length_ = wall_.aim(here_.at, trial_);
      stage_ = stage::wall;
    } else if (has_arrived &&
               gain * (std::max)(std::abs(ratio - 1), is_sure ? 0.01 : 0.05) < scales_.resolution) {
      probe(false, true);
    } else if (gain > 0 || is_at_kink) {
      here_.spacing /= is_at_kink ? 8 : 1;
      probe(true, trials_ % 4 == 0);
    } else if (doubts_twists) {
      begin_model();
    } else {
      plan();
    }
  }

  // The slopes at the bounds change about as much as those of the free axes do.
  void move_to_trial(double depth) {
    const double change =
        length_ > tuning::local_step ? HUGE_VAL : 2 * model_.largest_change_of_slope();
    for (line& each : lines_) {
      each.hold = each.is_free ? -1 : each.hold - change;
      each.is_free = false;
    }
    here_.at.swap(trial_);
    here_.depth = depth;
  }

  void approach_wall(double depth) {
    if (!wall_.note(trial_, here_.depth - depth)) {
      radius_ = length_ / 2;
      return probe(true, false);
    }
    if (depth < here_.depth) {
      move_to_trial(depth);
    }
    length_ = wall_.aim(here_.at, trial_);
    if (wall_.has_arrived(scales_.resolution)) {
      here_.is_on_ridge = lines_.size() > 1;
      here_.is_at_wall = wall_.height() > tuning::least_jump;
      stage_ = stage::done;
    }
  }

  Spot here_;
  descent_scales scales_;
  stage stage_ = stage::slopes;
  std::vector<line> lines_;
  // The axes of the model, and their changes of depth at the second offset.
  std::vector<std::size_t> free_;
  std::vector<double> seconds_;
  quadratic_model model_;
  cross_terms<quadratic_model> cross_;
  std::optional<valley_floor> valley_;
  wall_search wall_;
  fractions trial_;
  double radius_ = 1, predicted_ = 0, length_ = 0, rival_ = 0;
  double last_loss_ = 0, recent_gain_ = 0;
  unsigned trials_ = 0, kinks_ = 0;
  double floor_curvature_ = 0;
  bool may_level_floor_ = true, is_on_floor_ = false, has_checked_bounds_ = false;
};

} // namespace odeint_fuzzy::detail
