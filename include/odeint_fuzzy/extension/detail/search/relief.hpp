#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/descent.hpp>
#include <odeint_fuzzy/extension/detail/search/survey.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/component_scale.hpp>

namespace odeint_fuzzy::detail {

struct search_settings {
  // Of an end, relative to the width; and of a trajectory, relative to its size.
  double tolerance, accuracy;
  // Scales the number of samples.
  double density = 1;
  bool shows_progress = false;
  // For each column, or none: a width that noise alone can give it.
  std::vector<double> floors = {};
  // For each quantity, or none: whether it has had a width before.
  std::vector<bool> had_width = {};
  // Whether to look for new basins, or only follow those that are known.
  bool explores = true;
  // False if a wider search has found no jumps.
  bool may_jump = true;
  // The samples of an answer that jumps, over the trajectories that may be kept. With none, jumps
  // are only noted.
  double jump_density = 2;
  std::chrono::steady_clock::time_point began = std::chrono::steady_clock::now();

  // Values of this size that differ by less are the same.
  template <class T>
  T noise_of(std::size_t column, const T& size) const {
    return static_cast<T>(accuracy) * size + static_cast<T>(floors.empty() ? 0 : floors[column]) +
           4 * least_resolved<T>();
  }
};

// What the survey tells of each column of a landscape: its scale, its noise and its trends.
template <class T>
class relief {
public:
  relief(landscape<T>& land, const survey<T>& samples, const search_settings& settings)
      : land_(land), axes_(land.space().axes()) {
    const double aim = settings.tolerance * tuning::with_axes(settings.explores ? axes_ : 3).aim;
    const double spacing = (std::min)(2 * std::cbrt(settings.accuracy), 0.05);
    std::vector<T> noise;
    for (std::size_t column = 0; column < land.count(); ++column) {
      const T width = land.width(column);
      const T own = settings.noise_of(column, land.magnitude(column));
      const bool is_flat = !(width > own && width > (std::numeric_limits<T>::min)());
      const double relative = is_flat ? 1 : static_cast<double>(own / width);
      columns_.push_back({land.value(0, column),
                          is_flat ? T(1) : width,
                          {(std::max)(aim, relative / 4), relative, spacing},
                          is_flat});
      noise.push_back(4 * own);
    }
    trends_ = samples.trends(land, noise);
  }

  landscape<T>& land() const { return land_; }
  const input_space<T>& space() const { return land_.space(); }
  std::size_t axes() const { return axes_; }
  end_id id(std::size_t e) const { return end_id::at(e, land_.count()); }
  std::size_t index(const end_id& end) const { return end.index(land_.count()); }

  // Its width is no more than noise.
  bool is_flat(const end_id& end) const { return columns_[end.column].is_flat; }
  const descent_scales& scales(const end_id& end) const { return columns_[end.column].descent; }
  const trend& trend_of(const end_id& end, std::size_t axis) const {
    return trends_[end.column * axes_ + axis];
  }
  std::size_t turning_axes(const end_id& end) const {
    return count_turning(trends_.data() + end.column * axes_, axes_);
  }

  double depth(const end_id& end, std::size_t trajectory) const {
    return depth_of(end, land_.value(trajectory, end.column));
  }
  // Of all trajectories so far.
  double least_depth(const end_id& end) const { return depth_of(end, land_.extreme(end)); }
  // That of its cut, as a depth.
  double width(const end_id& end) const {
    return static_cast<double>(land_.width(end.column, end.level) / columns_[end.column].unit);
  }

  fractions place_of(const end_id& end, std::size_t trajectory) const {
    return space().place_of(end.level, land_.trajectories().point(trajectory));
  }

  // Moves the axes for which follows(trend) holds to the end that the trend points to.
  template <class Follows>
  fractions snapped(const end_id& end, fractions at, Follows follows) const {
    for (std::size_t i = 0; i < axes_; ++i) {
      const trend& own = trend_of(end, i);
      at[i] = !space().has_width(end.level, i) ? 0
              : follows(own)                   ? own.rises == end.is_upper
                                               : at[i];
    }
    return at;
  }
  // Only the support checks these axes, and passes what it finds inwards.
  bool stays_put(const trend& own) const { return axes_ > tuning::few_axes && own.is_linear; }
  fractions snapped(const end_id& end, fractions at) const {
    return snapped(end, std::move(at), [&](const trend& own) { return stays_put(own); });
  }

  // Those that a search from this place moves.
  std::vector<std::size_t> free_axes(const end_id& end, const fractions& at) const {
    std::vector<std::size_t> free;
    free.reserve(axes_);
    for (std::size_t i = 0; i < axes_; ++i) {
      const trend& own = trend_of(end, i);
      if (space().has_width(end.level, i) &&
          !(stays_put(own) && (!own.has_effect || at[i] <= 0 || at[i] >= 1))) {
        free.push_back(i);
      }
    }
    return free;
  }

private:
  struct column_scales {
    T origin, unit;
    descent_scales descent;
    bool is_flat;
  };

  double depth_of(const end_id& end, const T& value) const {
    const column_scales& own = columns_[end.column];
    const auto height = static_cast<double>((value - own.origin) / own.unit);
    return end.is_upper ? -height : height;
  }

  landscape<T>& land_;
  std::size_t axes_;
  std::vector<column_scales> columns_;
  std::vector<trend> trends_;
};

} // namespace odeint_fuzzy::detail
