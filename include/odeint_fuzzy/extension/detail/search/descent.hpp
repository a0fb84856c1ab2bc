#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <tuple>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/quadratic_model.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/input_space.hpp>

namespace odeint_fuzzy::detail {

// A depth is a value, or for an upper end its negative, in units of the support's width.
struct spot {
  fractions at;
  double depth = 0;
  // Of the finite differences. It shrinks at a kink.
  double spacing = 1;
  // How much deeper it may go nearby, if its descent was cut short.
  double doubt = 0;
  // It lies inside the next level's box, and that level's descent follows it.
  bool is_inherited = false;
  // Its descent met a kink while several axes were free.
  bool is_on_ridge = false;
};

inline double distance_between(const fractions& a, const fractions& b) {
  double distance = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    distance = (std::max)(distance, std::abs(a[i] - b[i]));
  }
  return distance;
}

struct descent_scales {
  // The least gain that counts, and the noise of a depth.
  double resolution, noise;
  // The widest spacing.
  double spacing;
};

// Seeks a local minimum in the unit box by an active-set Newton method with a trust region, on
// finite differences. It asks for places and is told their depths, so that many descents can share
// one batch of trajectories. At a corner it asks for the same places at every output, and those are
// carried along at the cost of a step.
template <class Spot>
class descent {
public:
  descent(Spot start, std::vector<std::size_t> axes, const descent_scales& scales)
      : here_(std::move(start)), axes_(std::move(axes)), scales_(scales) {
    here_.spacing = (std::min)(2 * here_.spacing, scales.spacing);
    here_.doubt = 0;
    here_.is_on_ridge = false;
    stage_ = axes_.empty() ? stage::done : stage::slopes;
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
      for (const std::size_t i : axes_) {
        beside(i, first_offset(i), here);
        if (!is_bound(i)) {
          beside(i, second_offset(i), here);
        }
      }
    } else if (stage_ == stage::curvature) {
      for (auto a = free_.begin(); a != free_.end(); ++a) {
        if (is_bound(a->axis)) {
          beside(a->axis, second_offset(a->axis), here);
        }
        for (auto b = free_.begin(); b != a && has_cross_terms(); ++b) {
          beside(a->axis, second_offset(a->axis),
                 [&] { beside(b->axis, second_offset(b->axis), here); });
        }
      }
    } else {
      ask(trial_);
    }
  }

  // `depth` gives those asked for, one call each. `rival` is the least depth known for this end.
  template <class Depth>
  void tell(Depth depth, double rival) {
    if (stage_ == stage::slopes) {
      read_slopes(depth);
    } else if (stage_ == stage::curvature) {
      read_curvature(depth);
      plan(rival);
    } else {
      judge_trial(depth(), rival);
    }
  }

private:
  enum class stage : unsigned char { slopes, curvature, trial, done };
  struct free_axis {
    std::size_t axis;
    // The changes of depth at the two offsets.
    double first, second;
  };

  bool is_bound(std::size_t i) const { return here_.at[i] <= 0 || here_.at[i] >= 1; }
  bool has_cross_terms() const { return free_.size() <= 24; }

  double first_offset(std::size_t i) const {
    return (here_.at[i] < 0.5 ? 1 : -1) * here_.spacing / (is_bound(i) ? 8 : 1);
  }
  // On the other side, if there is room.
  double second_offset(std::size_t i) const {
    const double inward = (here_.at[i] < 0.5 ? 1 : -1) * here_.spacing;
    return std::abs(here_.at[i] - inward - 0.5) <= 0.5 ? -inward : 2 * inward;
  }

  template <class Depth>
  void read_slopes(Depth depth) {
    free_.clear();
    // As far as each axis alone can tell.
    double gain = 0;
    for (const std::size_t i : axes_) {
      const double first = depth() - here_.depth;
      if (!is_bound(i)) {
        free_.push_back({i, first, depth() - here_.depth});
        const auto [slope, curvature] = parabola(free_.back());
        gain += curvature > std::abs(slope) ? slope * slope / curvature / 2
                                            : std::abs(slope) - (std::min)(curvature, 0.0) / 2;
      } else if (const double fall = -first / std::abs(first_offset(i));
                 fall * static_cast<double>(axes_.size()) > scales_.resolution) {
        free_.push_back({i, first, 0});
        gain += fall;
      }
    }
    // A slanted valley hides most of its gain from the axes.
    const bool is_settled = gain < scales_.resolution / (free_.size() > 1 ? 64 : 1);
    stage_ = is_settled ? stage::done : stage::curvature;
  }

  std::pair<double, double> parabola(const free_axis& line) const {
    const double a = first_offset(line.axis);
    const double b = second_offset(line.axis);
    const double curvature = 2 * (line.second / b - line.first / a) / (b - a);
    return {line.first / a - curvature * a / 2,
            std::abs(curvature * a * b) > scales_.noise ? curvature : 0};
  }

  template <class Depth>
  void read_curvature(Depth depth) {
    model_.reset(free_.size());
    for (std::size_t a = 0; a < free_.size(); ++a) {
      if (is_bound(free_[a].axis)) {
        free_[a].second = depth() - here_.depth;
      }
      std::tie(model_.gradient[a], model_.hessian(a, a)) = parabola(free_[a]);
      for (std::size_t b = 0; b < a && has_cross_terms(); ++b) {
        const double twist = depth() - here_.depth - free_[a].second - free_[b].second;
        model_.hessian(a, b) = model_.hessian(b, a) =
            std::abs(twist) > scales_.noise
                ? twist / (second_offset(free_[a].axis) * second_offset(free_[b].axis))
                : 0;
      }
    }
  }

  void plan(double rival) {
    std::vector<double> low;
    std::vector<double> high;
    for (const free_axis& each : free_) {
      low.push_back((std::max)(-radius_, -here_.at[each.axis]));
      high.push_back((std::min)(radius_, 1 - here_.at[each.axis]));
    }
    std::vector<double> step;
    predicted_ = model_.minimise(low, high, step);
    trial_ = here_.at;
    for (std::size_t a = 0; a < free_.size(); ++a) {
      double& own = trial_[free_[a].axis];
      own += step[a];
      own = own < 1e-13 ? 0 : own > 1 - 1e-13 ? 1 : own;
    }
    length_ = distance_between(trial_, here_.at);
    const bool is_hopeless =
        here_.depth - rival > 8 * predicted_ && (length_ < 0.99 * radius_ || radius_ > 0.2);
    stage_ = predicted_ > scales_.resolution && !is_hopeless ? stage::trial : stage::done;
  }

  void judge_trial(double depth, double rival) {
    constexpr unsigned most_trials = 60;
    const double gain = here_.depth - depth;
    const double ratio = gain / predicted_;
    // Differences that straddle a kink give a poor model, even of what lies between them.
    const bool is_at_kink = length_ < 2 * here_.spacing && (ratio < 0.3 || ratio > 2);
    here_.is_on_ridge = here_.is_on_ridge ||
                        (is_at_kink && free_.size() > 1 && predicted_ > 16 * scales_.resolution);
    radius_ = ratio > 0.6    ? (std::min)((std::max)(radius_, 3 * length_), 1.0)
              : ratio > 0.25 ? length_
                             : length_ / 4;
    if (gain > 0) {
      here_.at.swap(trial_);
      here_.depth = depth;
    }
    if (++trials_ == most_trials || (is_at_kink && here_.spacing < 1e-6 * scales_.spacing)) {
      here_.doubt = 8 * (std::max)(gain, (std::min)(predicted_, 0.125));
      stage_ = stage::done;
    } else if (gain > 0 || is_at_kink) {
      here_.spacing /= is_at_kink ? 8 : 1;
      stage_ = stage::slopes;
    } else {
      plan(rival);
    }
  }

  Spot here_;
  std::vector<std::size_t> axes_;
  descent_scales scales_;
  stage stage_;
  std::vector<free_axis> free_;
  quadratic_model model_;
  fractions trial_;
  double radius_ = 1, predicted_ = 0, length_ = 0;
  unsigned trials_ = 0;
};

} // namespace odeint_fuzzy::detail
