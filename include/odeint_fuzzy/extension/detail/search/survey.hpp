#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/landscape.hpp>

namespace odeint_fuzzy::detail {

// How a value depends on one input, on all the lines along that axis that were tried.
struct trend {
  bool rises = true;
  bool is_monotone = true;
  // Also straight, or of no effect at all.
  bool is_linear = true;
  bool has_effect = false;
};

inline std::size_t count_turning(const trend* first, std::size_t axes) {
  return static_cast<std::size_t>(
      std::count_if(first, first + axes, [](const trend& own) { return !own.is_monotone; }));
}

// The trajectories that a run keeps throughout: samples of all the boxes, and lines of three along
// each axis through a few places, as in Morris's screening.
template <class T>
class survey {
public:
  survey() = default;
  // The trends are known from a wider search, so it needs no lines.
  explicit survey(std::vector<trend> known) : known_(std::move(known)) {}

  std::size_t samples() const { return samples_; }

  // Makes sure that they are there. `density` scales their number.
  void plant(landscape<T>& land, double density) {
    const input_space<T>& space = land.space();
    const std::size_t axes = space.axes();
    if (samples_ > 0 && land.trajectories().size() > 0) {
      return land.evaluate();
    }
    sample_sequence sequence(axes);
    std::size_t last = land.sample(space.levels() - 1, fractions(axes, 0.5), need::always);
    const auto plant_at = [&](std::size_t level, const fractions& at) {
      const std::size_t trajectory = land.sample(level, at, need::always);
      last = (std::max)(last, trajectory);
      return trajectory;
    };
    const double usual = axes == 0 ? 0 : tuning::with_axes(axes).samples;
    drawn_ = (std::min)(static_cast<std::size_t>(usual * density), land.room() / 4);
    for (std::size_t n = 0; n < drawn_; ++n) {
      // In few dimensions the support's samples serve the inner boxes too.
      const bool is_inner = n >= drawn_ / 4 * (axes <= 2 ? 3 : 1);
      const std::size_t level = is_inner ? scramble(n) % space.levels() : 0;
      // Few levels leave the inside of the support bare, so the core's samples go there.
      const bool fills_in = axes > 2 && space.levels() < 8 && level + 1 == space.levels();
      fills_in ? plant_at(0, sequence.inside(n)) : plant_at(level, sequence[n]);
    }
    lines_.clear();
    const std::size_t bases =
        axes == 0 || !known_.empty()
            ? 0
            : std::clamp<std::size_t>(land.room() / (12 * axes), 1, tuning::survey_bases);
    for (std::size_t base = 0; base < bases; ++base) {
      fractions at = base == 0 ? fractions(axes, 0.5) : sequence[base];
      for (std::size_t i = 0; i < axes; ++i) {
        const double own = at[i];
        line next{std::abs(own - 0.5) < 0.4 ? own : 0.5, {}};
        const double places[] = {0, next.middle, 1};
        for (std::size_t n = 0; n < 3; ++n) {
          at[i] = places[n];
          next.trajectories[n] = plant_at(0, at);
        }
        at[i] = own;
        lines_.push_back(next);
      }
    }
    samples_ = last + 1;
    land.evaluate();
  }

  // A quantity that is the same on all samples may hide a narrow feature, so it gets more. One that
  // has had a width has only decayed, or run out; and one that flickers is noise.
  void deepen(landscape<T>& land, double density, double tolerance,
              const std::vector<bool>& had_width) const {
    const auto has_flat_column = [&] {
      std::vector<bool> has_width = had_width;
      has_width.resize(land.quantities());
      for (std::size_t column = 0; column < land.count(); ++column) {
        if (land.width(column) > static_cast<T>(tolerance) * land.magnitude(column) ||
            flickers(land, column)) {
          has_width[column % land.quantities()] = true;
        }
      }
      return std::find(has_width.begin(), has_width.end(), false) != has_width.end();
    };
    const auto most = static_cast<std::size_t>(static_cast<double>(land.room()) * density / 2);
    for (std::size_t n = drawn_; drawn_ > 0 && n < most && has_flat_column(); land.evaluate()) {
      sample_sequence sequence(land.space().axes());
      for (const std::size_t until = (std::min)(2 * n, most); n < until; ++n) {
        land.sample(0, sequence[n], need::used);
      }
    }
  }

  // One for each column and axis. Changes below noise[column] do not count.
  std::vector<trend> trends(const landscape<T>& land, const std::vector<T>& noise) const {
    if (!known_.empty()) {
      return known_;
    }
    const std::size_t axes = land.space().axes();
    std::vector<trend> all(land.count() * axes);
    for (std::size_t i = 0; i < axes; ++i) {
      std::ptrdiff_t votes = 0;
      for (std::size_t column = 0; column < land.count(); ++column) {
        const trend& own = all[column * axes + i] = trend_of(land, column, i, noise[column]);
        votes += !own.has_effect ? 0 : own.rises ? 1 : -1;
      }
      // Where it makes no difference, columns share their corners.
      for (std::size_t column = 0; column < land.count(); ++column) {
        trend& own = all[column * axes + i];
        own.rises = own.has_effect ? own.rises : votes >= 0;
      }
    }
    // Where several signs change, another may have held on these few lines by chance.
    for (trend* first = all.data(); first != all.data() + all.size(); first += axes) {
      if (count_turning(first, axes) > 1) {
        std::for_each(first, first + axes, [](trend& own) { own.is_linear = !own.has_effect; });
      }
    }
    return all;
  }

private:
  struct line {
    double middle;
    std::size_t trajectories[3];
  };

  bool flickers(const landscape<T>& land, std::size_t column) const {
    std::size_t changes = 0;
    for (std::size_t k = 1; k < samples_; ++k) {
      changes += land.value(k, column) != land.value(k - 1, column) ? 1U : 0U;
    }
    return changes > samples_ / 8;
  }

  trend trend_of(const landscape<T>& land, std::size_t column, std::size_t axis,
                 const T& noise) const {
    T net = 0;
    bool rises = false;
    bool falls = false;
    bool bends = false;
    for (std::size_t n = axis; n < lines_.size(); n += land.space().axes()) {
      const auto& [middle, at] = lines_[n];
      const T first = land.value(at[1], column) - land.value(at[0], column);
      const T second = land.value(at[2], column) - land.value(at[1], column);
      net += first + second;
      rises = rises || (std::max)(first, second) > noise;
      falls = falls || (std::min)(first, second) < -noise;
      bends = bends || absolute<T>(first - static_cast<T>(middle) * (first + second)) >
                           noise + absolute<T>(first + second) / 10000;
    }
    return {net >= 0, !(rises && falls), !(rises && falls) && !bends, rises || falls};
  }

  std::vector<trend> known_;
  std::vector<line> lines_;
  // The permanent trajectories are the first `samples_`; `drawn_` come from the sequence.
  std::size_t samples_ = 0, drawn_ = 0;
};

} // namespace odeint_fuzzy::detail
