#pragma once

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/number/detail/real.hpp>

namespace odeint_fuzzy::detail {

// Interpolation nodes for one input, each where the Newton polynomial of those before it is largest
// (Leja's sequence). The first n nodes serve for every n, so no trajectory is ever thrown away.
// Basis polynomial l is 0 at the nodes before l, 1 at node l, and at most about 1 in size.
template <class T>
class leja_axis {
public:
  static constexpr std::size_t max_degree = 256;

  leja_axis(const T& low, const T& first, const T& high) : low_(low), high_(high), nodes_{first} {}

  const T& low() const { return low_; }
  const T& high() const { return high_; }
  std::size_t size() const { return nodes_.size(); }
  const T& node(std::size_t l) const { return nodes_[l]; }

  // False at max_degree, or if the interval holds no further number.
  bool reach(std::size_t degree) {
    while (size() <= (std::min)(degree, max_degree) && add_node()) {
    }
    return degree < size();
  }

  // Basis polynomial l + 1 over basis polynomial l.
  T ratio(std::size_t l, const T& x) const { return (x - nodes_[l]) * scales_[l]; }

  void basis(const T& x, std::size_t degree, T* values) const {
    values[0] = 1;
    for (std::size_t l = 0; l < degree; ++l) {
      values[l + 1] = values[l] * ratio(l, x);
    }
  }

private:
  bool add_node() {
    if (candidates_.empty()) {
      constexpr std::size_t cells = 4 * max_degree;
      for (std::size_t i = 0; i <= cells; ++i) {
        const double angle = boost::math::double_constants::pi * static_cast<double>(i) / cells;
        candidates_.push_back(interpolate(low_, high_, static_cast<T>((1 - std::cos(angle)) / 2)));
      }
      newest_.assign(candidates_.size(), 1);
    }
    std::size_t best = 0;
    for (std::size_t i = 0; i < candidates_.size(); ++i) {
      newest_[i] *= candidates_[i] - nodes_.back();
      best = absolute(newest_[i]) > absolute(newest_[best]) ? i : best;
    }
    const T scale = newest_[best] == 0 ? T(0) : T(1 / newest_[best]);
    if (scale == 0 || !is_finite(scale)) {
      newest_.assign(candidates_.size(), 0);
      return false;
    }
    for (T& value : newest_) {
      value *= scale;
    }
    scales_.push_back(scale);
    nodes_.push_back(candidates_[best]);
    return true;
  }

  T low_, high_;
  std::vector<T> nodes_, scales_;
  // Where nodes may go, and the newest basis polynomial there.
  std::vector<T> candidates_, newest_;
};

} // namespace odeint_fuzzy::detail
