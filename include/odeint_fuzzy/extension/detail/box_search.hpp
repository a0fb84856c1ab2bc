#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/surrogate.hpp>
#include <odeint_fuzzy/number/detail/turning_points.hpp>

namespace odeint_fuzzy::detail {

// The cuts of the fuzzy inputs at one level.
template <class T>
struct box {
  std::vector<T> low, high;

  std::size_t corners() const { return std::size_t{1} << low.size(); }

  // The corners, and after them points spread evenly inside (Roberts' additive sequence).
  void sample(std::size_t index, std::vector<T>& at) const {
    at.resize(low.size());
    const double ratio = index < corners() ? 1 : golden_ratio(low.size());
    double step = 1;
    for (std::size_t i = 0; i < low.size(); ++i) {
      step /= ratio;
      const double fraction = index < corners()
                                  ? static_cast<double>((index >> i) & 1U)
                                  : std::fmod(0.5 + static_cast<double>(index) * step, 1);
      at[i] = interpolate(low[i], high[i], static_cast<T>(fraction));
    }
  }

private:
  // The root of x^(d + 1) = x + 1.
  static double golden_ratio(std::size_t dimensions) {
    static const auto roots = [] {
      std::vector<double> all(64, 1.5);
      for (std::size_t d = 1; d < all.size(); ++d) {
        for (int round = 0; round < 40; ++round) {
          all[d] = std::pow(1 + all[d], 1 / static_cast<double>(d + 1));
        }
      }
      return all;
    }();
    return roots[dimensions];
  }
};

// The range of a surrogate on nested boxes, taken from the innermost outwards. It descends along
// the axes, each time to the best point of the whole line, from the best of the corners, some
// points inside, and the extreme of the box before.
template <class T>
class box_search {
public:
  using point = std::vector<T>;

  // Gains below `resolution` do not count.
  box_search(surrogate<T>& f, const T& resolution) : f_(f), resolution_(resolution) {}

  std::pair<T, T> range_on(const box<T>& cuts) {
    cuts_ = &cuts;
    samples_.clear();
    std::size_t inside = 0;
    if (cuts.low.size() > 1 && cuts.low != cuts.high) {
      inside = 4 + (std::min<std::size_t>)(f_.size() / 8, 96);
    }
    for (std::size_t index = 0; index < (inside == 0 ? 1 : cuts.corners() + inside); ++index) {
      cuts.sample(index, at_);
      samples_.emplace_back(f_(at_), index);
    }
    std::sort(samples_.begin(), samples_.end());
    improve(least_, 1);
    std::reverse(samples_.begin(), samples_.end());
    improve(most_, -1);
    return {least_.depth, -most_.depth};
  }

private:
  // Depth is the value, or for a maximum its negative.
  struct extreme {
    point at;
    T depth;
  };

  // Two descents that end in one corner suggest that there is nothing else to find.
  void improve(extreme& best, const T& sign) {
    constexpr std::size_t most_starts = 8;
    sign_ = sign;
    const bool has_start = !best.at.empty();
    if (has_start) {
      descend(best);
    }
    for (std::size_t k = 0; k < (std::min)(samples_.size(), most_starts); ++k) {
      cuts_->sample(samples_[k].second, found_.at);
      found_.depth = sign * samples_[k].first;
      if (has_start && found_.at.size() == 1) {
        return;
      }
      descend(found_);
      const bool is_first = best.at.empty();
      const bool agrees = !is_first && absolute<T>(found_.depth - best.depth) <= resolution_;
      if (is_first || found_.depth < best.depth) {
        best = found_;
      }
      if (agrees && (k >= 3 || is_corner(best.at))) {
        return;
      }
    }
  }

  bool is_corner(const point& at) const {
    for (std::size_t i = 0; i < at.size(); ++i) {
      if (f_.degree(i) > 0 && at[i] != cuts_->low[i] && at[i] != cuts_->high[i]) {
        return false;
      }
    }
    return true;
  }

  void descend(extreme& e) {
    constexpr std::size_t most_sweeps = 100;
    const std::size_t axes = e.at.size();
    std::size_t settled = 0;
    for (std::size_t turn = 0; settled < axes && turn < most_sweeps * axes; ++turn) {
      if (turn % axes == 0) {
        if (turn > axes && follow_valley(e)) {
          settled = 0;
        }
        sweep_start_ = e.at;
      }
      settled = along_axis(e, turn % axes) ? 1 : settled + 1;
    }
  }

  // Moves e to the lowest point of depth(x) on [a, b], through move(x). True if that was a gain.
  template <class Depth, class Move>
  bool search_line(extreme& e, Depth depth, const T& a, const T& b, std::size_t cells, Move move) {
    const T before = e.depth;
    T best = a;
    const auto consider = [&](const T& x, const T& value) {
      if (value < e.depth) {
        e.depth = value;
        best = x;
      }
    };
    consider(a, depth(a));
    consider(b, depth(b));
    if (cells > 0) {
      for_each_turning_point(depth, a, b, cells, extremes::minima, consider);
    }
    if (e.depth < before) {
      move(best);
    }
    return e.depth < before - resolution_;
  }

  bool along_axis(extreme& e, std::size_t i) {
    const std::size_t degree = f_.degree(i);
    if (degree == 0 || cuts_->low[i] == cuts_->high[i]) {
      return false;
    }
    f_.restrict_to(e.at, i);
    const auto share = static_cast<double>((cuts_->high[i] - cuts_->low[i]) / f_.span(i));
    const auto cells =
        static_cast<std::size_t>(2 + 2 * static_cast<double>(degree) * std::sqrt(share));
    return search_line(
        e, [&](const T& x) -> T { return sign_ * f_.on_line(x); }, cuts_->low[i], cuts_->high[i],
        degree > 1 ? cells : 0, [&](const T& x) { e.at[i] = x; });
  }

  // Steps along the axes zigzag down a slanted valley; the last sweep gives its direction.
  bool follow_valley(extreme& e) {
    const point from = e.at;
    T reach = 1e6;
    for (std::size_t i = 0; i < from.size(); ++i) {
      const T room = (from[i] < sweep_start_[i] ? cuts_->low[i] : cuts_->high[i]) - from[i];
      if (from[i] != sweep_start_[i] && room != 0) {
        reach = (std::min<T>)(reach, room / (from[i] - sweep_start_[i]));
      }
    }
    // Cubic in s, as the best point tends to lie close by.
    const auto move = [&](point& at, const T& s) -> point& {
      for (std::size_t i = 0; i < from.size(); ++i) {
        at[i] = std::clamp<T>(from[i] + s * s * s * reach * (from[i] - sweep_start_[i]),
                              cuts_->low[i], cuts_->high[i]);
      }
      return at;
    };
    return search_line(
        e, [&](const T& s) -> T { return sign_ * f_(move(at_, s)); }, 0, 1, 6,
        [&](const T& s) { move(e.at, s); });
  }

  surrogate<T>& f_;
  T resolution_, sign_ = 1;
  const box<T>* cuts_ = nullptr;
  extreme least_{}, most_{}, found_{};
  std::vector<std::pair<T, std::size_t>> samples_;
  point at_, sweep_start_;
};

} // namespace odeint_fuzzy::detail
