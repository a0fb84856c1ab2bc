#pragma once

#include <cstddef>
#include <utility>

#include <odeint_fuzzy/extension/detail/search/spot.hpp>

namespace odeint_fuzzy::detail {

// At a jump no model holds, and a descent bisects its way there.
class wall_search {
public:
  // `beyond` lies higher than the descent, by `loss`.
  void begin(fractions beyond, double loss) {
    beyond_ = std::move(beyond);
    loss_ = loss;
  }

  // Sets the place to try from `here`, and returns its distance.
  double aim(const fractions& here, fractions& trial) {
    for (std::size_t i = 0; i < here.size(); ++i) {
      trial[i] = (here[i] + beyond_[i]) / 2;
    }
    return length_ = distance_between(beyond_, here) / 2;
  }

  // False if the rise has fallen with the step, and so is no jump.
  bool note(const fractions& trial, double gain) {
    if (gain > 0) {
      slope_ = gain / length_;
    } else if (-gain > loss_ / 2) {
      beyond_ = trial;
    }
    return gain > 0 || -gain > loss_ / 2;
  }

  double height() const { return loss_; }
  bool has_arrived(double resolution) const {
    return 4 * length_ * slope_ < resolution || length_ < 1e-13;
  }

private:
  fractions beyond_;
  double loss_ = 0, length_ = 0, slope_ = 1;
};

} // namespace odeint_fuzzy::detail
