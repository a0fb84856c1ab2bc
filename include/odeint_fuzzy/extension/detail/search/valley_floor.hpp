#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/quadratic_model.hpp>
#include <odeint_fuzzy/extension/detail/search/spot.hpp>

namespace odeint_fuzzy::detail {

// A long step along a narrow, crooked valley ends on its side: the timing of a spike has shifted,
// though its height is as the model foretold. This brings the step back down along one axis, for
// two trajectories a try.
class valley_floor {
public:
  // Empty if the model has no such valley. `axes` are the inputs for which its own stand.
  static std::optional<valley_floor> across(quadratic_model& model,
                                            const std::vector<std::size_t>& axes,
                                            const fractions& trial, double length, double gain,
                                            double spacing) {
    std::optional<valley_floor> found;
    double steepest = 3 * gain / (length * length);
    for (std::size_t a = 0; a < axes.size() && axes.size() > 1; ++a) {
      if (model.hessian(a, a) > steepest && !is_at_bound(trial[axes[a]])) {
        steepest = model.hessian(a, a);
        found = valley_floor(axes[a], spacing, length);
      }
    }
    return found;
  }

  template <class Ask>
  void ask_beside(fractions& trial, Ask& ask) const {
    const double own = std::exchange(trial[axis_], trial[axis_] + offset(trial));
    ask(trial);
    trial[axis_] = own;
  }

  // True if it has moved the trial, to be tried again. If not, the trial and its depth become the
  // best so far. The floor is expected at `hoped`, and `slack` above that is good enough.
  bool corrects(fractions& trial, double& depth, double beside, double hoped, double slack) {
    const double slope = (beside - depth) / offset(trial);
    const bool has_fallen = depth < best_depth_;
    if (has_fallen) {
      best_place_ = trial[axis_];
      best_depth_ = depth;
    }
    // On a parabola, the floor lies twice as far as the tangent says.
    const double step = -2 * (depth - hoped) / slope;
    if (has_fallen && ++tries_ <= 3 && depth - hoped > slack && std::abs(step) < reach_) {
      trial[axis_] = std::clamp(trial[axis_] + step, 0.0, 1.0);
      return true;
    }
    trial[axis_] = best_place_;
    depth = best_depth_;
    return false;
  }

private:
  valley_floor(std::size_t axis, double spacing, double reach)
      : axis_(axis), spacing_(spacing), reach_(reach) {}

  double offset(const fractions& trial) const { return trial[axis_] < 0.5 ? spacing_ : -spacing_; }

  std::size_t axis_;
  double spacing_, reach_, best_place_ = 0, best_depth_ = HUGE_VAL;
  int tries_ = 0;
};

} // namespace odeint_fuzzy::detail
