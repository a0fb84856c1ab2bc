#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/spot.hpp>
#include <odeint_fuzzy/extension/detail/search/tuning.hpp>
#include <odeint_fuzzy/number/detail/sorting.hpp>

namespace odeint_fuzzy::detail {

// The method of Nelder and Mead in the unit box, restarted until it gains nothing twice. It needs
// no derivatives, and so follows a ridge along a kink, where a descent stalls. It is asked and told
// as a descent is.
template <class Spot>
class simplex_search {
public:
  simplex_search(Spot start, std::vector<std::size_t> axes, double resolution)
      : axes_(std::move(axes)),
        resolution_(resolution),
        vertices_(axes_.size() + 1, start),
        depth_before_(start.depth) {
    restart();
  }

  const Spot& here() const { return vertices_.front(); }
  bool is_done() const { return idle_ == 2; }

  template <class Ask>
  void ask(Ask ask) const {
    for_each_open(*this, [&](const Spot& each) { ask(each.at); });
  }

  template <class Depth>
  void tell(Depth depth, double /*rival*/) {
    for_each_open(*this, [&](Spot& each) { each.depth = depth(); });
    if (is_filled_) {
      const auto& [expanded, reflected, outside, inside] = trials_;
      Spot& worst = vertices_.back();
      const Spot& contracted = reflected.depth < worst.depth ? outside : inside;
      if (reflected.depth < here().depth && expanded.depth < reflected.depth) {
        worst = expanded;
      } else if (reflected.depth < vertices_[axes_.size() - 1].depth) {
        worst = reflected;
      } else if (contracted.depth < (std::min)(reflected.depth, worst.depth)) {
        worst = contracted;
      } else {
        worst = reflected.depth < worst.depth ? reflected : worst;
        return shrink();
      }
    }
    is_filled_ = true;
    next_round();
  }

private:
  // The places whose depths are not known.
  template <class Self, class Visitor>
  static void for_each_open(Self& self, Visitor visit) {
    if (self.is_filled_) {
      std::for_each(self.trials_.begin(), self.trials_.end(), visit);
    } else {
      std::for_each(self.vertices_.begin() + 1, self.vertices_.end(), visit);
    }
  }

  void restart() {
    depth_at_restart_ = here().depth;
    const double size = ++restarts_ % 2 == 1 ? 0.125 : -0.01;
    for (std::size_t n = 0; n < axes_.size(); ++n) {
      vertices_[n + 1] = here();
      double& place = vertices_[n + 1].at[axes_[n]];
      place += place + size < 0 || place + size > 1 ? -size : size;
    }
    is_filled_ = false;
  }

  void next_round() {
    sort_by(vertices_, [](const Spot& vertex) { return sort_key(0, vertex.depth); });
    const double gain = depth_at_restart_ - here().depth;
    const std::size_t window =
        (std::min)(tuning::ridge_patience * axes_.size(), tuning::most_ridge_rounds);
    const double lately = ++rounds_ % window == 0
                              ? std::exchange(depth_before_, here().depth) - here().depth
                              : HUGE_VAL;
    if (lately <= resolution_ || (is_finite(lately) && rounds_ >= tuning::most_ridge_rounds)) {
      vertices_.front().doubt = 2 * lately;
      idle_ = 2;
    } else if (vertices_.back().depth - here().depth > resolution_ / 4 &&
               distance_between(vertices_.back().at, here().at) > 1e-10) {
      aim();
    } else {
      idle_ = gain > resolution_ ? 0 : idle_ + 1;
      restart();
    }
  }

  // All that a round may need are tried at once, as one alone would leave the lanes idle. They lie
  // on the line from the centroid of the others, at 0, through the worst vertex, at 1.
  void aim() {
    constexpr double along[] = {-2, -1, -0.5, 0.5};
    const Spot& worst = vertices_.back();
    trials_.fill(worst);
    for (const std::size_t i : axes_) {
      double centroid = 0;
      for (std::size_t n = 0; n < axes_.size(); ++n) {
        centroid += vertices_[n].at[i] / static_cast<double>(axes_.size());
      }
      for (std::size_t n = 0; n < trials_.size(); ++n) {
        trials_[n].at[i] = std::clamp(centroid + along[n] * (worst.at[i] - centroid), 0.0, 1.0);
      }
    }
  }

  void shrink() {
    for (Spot& each : vertices_) {
      for (const std::size_t i : axes_) {
        each.at[i] = (each.at[i] + here().at[i]) / 2;
      }
    }
    is_filled_ = false;
  }

  std::vector<std::size_t> axes_;
  double resolution_;
  // The deepest first.
  std::vector<Spot> vertices_;
  std::array<Spot, 4> trials_;
  bool is_filled_ = false;
  // At the start of this window of rounds.
  double depth_before_;
  double depth_at_restart_ = 0;
  std::size_t rounds_ = 0;
  unsigned restarts_ = 0, idle_ = 0;
};

} // namespace odeint_fuzzy::detail
