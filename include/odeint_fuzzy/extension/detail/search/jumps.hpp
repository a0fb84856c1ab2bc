#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/descent_pool.hpp>

// Answers that jump with the inputs, as under a dose rule or a reset. Their extremes lie on the
// jumps, often on a thin strip between two, to which no slope leads. Only many samples find those.
namespace odeint_fuzzy::detail {

// A straight line through the support.
struct chord {
  fractions from, to;

  fractions at(double share) const {
    fractions place(from.size());
    for (std::size_t i = 0; i < from.size(); ++i) {
      place[i] = std::clamp(interpolate(from[i], to[i], share), 0.0, 1.0);
    }
    return place;
  }
  fractions at(std::size_t n, std::size_t cells) const {
    return at(static_cast<double>(n) / static_cast<double>(cells));
  }
};

// A short one through a place in a level's box, oblique to every axis.
template <class T>
chord chord_through(const input_space<T>& space, std::size_t level, const fractions& at) {
  chord made;
  for (std::size_t i = 0; i < at.size(); ++i) {
    const double middle = space.fraction(0, i, space.coordinate(level, i, at[i]));
    const double reach = (i % 2 == 0 ? 0.02 : -0.02) / std::sqrt(static_cast<double>(i + 1));
    made.from.push_back(std::clamp(middle - reach, 0.0, 1.0));
    made.to.push_back(std::clamp(middle + reach, 0.0, 1.0));
  }
  return made;
}

// For each cell of a chord, the largest jump that it may hold in any column, in widths: the least
// third difference that spans the cell. `points` are the trajectories at the cells' ends.
template <class T>
std::vector<double> roughness(const relief<T>& ground, const std::size_t* points,
                              std::size_t cells) {
  std::vector<double> largest(cells);
  std::vector<double> least(cells);
  for (std::size_t column = 0; column < ground.land().count(); ++column) {
    const end_id end{column, 0, false};
    if (ground.is_flat(end)) {
      continue;
    }
    std::fill(least.begin(), least.end(), HUGE_VAL);
    for (std::size_t n = 0; n + 3 <= cells; ++n) {
      const auto depth = [&](std::size_t k) { return ground.depth(end, points[n + k]); };
      const double third = std::abs(depth(3) - depth(0) - 3 * (depth(2) - depth(1)));
      for (std::size_t k = n; k < n + 3; ++k) {
        least[k] = (std::min)(least[k], third);
      }
    }
    for (std::size_t n = 0; n < cells; ++n) {
      largest[n] = (std::max)(largest[n], least[n] - 64 * ground.scales(end).noise);
    }
  }
  return largest;
}

// Whether one inner cell of a chord holds nearly all the change along it. Where a smooth solution
// parts steeply, as at an ignition, the cells beside the steepest change too.
template <class T>
bool is_one_step(const relief<T>& ground, const std::size_t* points, std::size_t cells) {
  std::vector<double> steps(cells);
  for (std::size_t column = 0; column < ground.land().count(); ++column) {
    const end_id end{column, 0, false};
    for (std::size_t n = 0; n < cells && !ground.is_flat(end); ++n) {
      const double step = ground.depth(end, points[n + 1]) - ground.depth(end, points[n]);
      steps[n] = (std::max)(steps[n], std::abs(step) - 64 * ground.scales(end).noise);
    }
  }
  const double largest = std::exchange(*std::max_element(steps.begin() + 1, steps.end() - 1), 0);
  return largest >
         (std::max)(tuning::least_jump, 128 * *std::max_element(steps.begin(), steps.end()));
}

// Cuts the chords into cells, and then the roughest of those, again and again. A bend or a kink
// fades as the cells shrink, and a jump stays.
template <class T>
bool cross_a_jump(const relief<T>& ground, std::vector<chord> chords) {
  constexpr std::size_t last_round = 6, followed = 8;
  for (std::size_t round = 0, cells = 23; !chords.empty(); ++round, cells = 7) {
    std::vector<std::size_t> points;
    for (chord& each : chords) {
      if (round == last_round) {
        // So that each cell of it has neighbours on both sides.
        const double margin = 1 / static_cast<double>(cells - 2);
        each = {each.at(-margin), each.at(1 + margin)};
      }
      for (std::size_t n = 0; n <= cells; ++n) {
        points.push_back(ground.land().sample(0, each.at(n, cells), need::used));
      }
    }
    ground.land().evaluate();
    std::vector<std::pair<double, chord>> rough;
    for (std::size_t k = 0; k < chords.size(); ++k) {
      const std::size_t* const own = &points[k * (cells + 1)];
      if (round == last_round) {
        if (is_one_step(ground, own, cells)) {
          return true;
        }
        continue;
      }
      const std::vector<double> sizes = roughness(ground, own, cells);
      for (std::size_t n = 0; n < cells; ++n) {
        if (sizes[n] > tuning::least_jump) {
          rough.push_back({sizes[n], {chords[k].at(n, cells), chords[k].at(n + 1, cells)}});
        }
      }
    }
    sort_by(rough, [](const auto& each) { return sort_key(0, -each.first); });
    chords.clear();
    for (std::size_t k = 0; k < (std::min)(rough.size(), followed); ++k) {
      chords.push_back(std::move(rough[k].second));
    }
  }
  return false;
}

// Looks between the two extremes of the last columns, and between a few opposite corners.
template <class T>
bool shows_jumps(const relief<T>& ground) {
  landscape<T>& land = ground.land();
  std::vector<chord> chords;
  for (std::size_t column = land.count(); column-- > 0 && chords.size() < 2;) {
    const end_id low{column, 0, false};
    const end_id high{column, 0, true};
    if (!ground.is_flat(low)) {
      chords.push_back(
          {ground.place_of(low, land.witness(low)), ground.place_of(high, land.witness(high))});
    }
  }
  sample_sequence sequence(ground.axes());
  for (std::size_t n = 0; !chords.empty() && n < (std::min<std::size_t>)(ground.axes(), 4); ++n) {
    chord& next = chords.emplace_back(chord{sequence[4 * n], {}});
    for (double& place : next.from) {
      next.to.push_back(1 - (place = std::round(place)));
    }
  }
  return cross_a_jump(ground, std::move(chords));
}

// Half of them in the support, and half in any box. Returns their trajectories.
template <class T>
std::vector<std::size_t> sample_densely(landscape<T>& land, std::size_t count) {
  sample_sequence sequence(land.space().axes());
  std::vector<std::size_t> trajectories;
  for (std::size_t n = 0; n < count; ++n) {
    const std::size_t level = n < count / 2 ? 0 : scramble(n) % land.space().levels();
    trajectories.push_back(land.sample(level, sequence[n], need::used));
  }
  land.evaluate();
  return trajectories;
}

// The best of them in an end's box that lie away from each other.
template <class T>
std::vector<fractions> best_places(const relief<T>& ground, const end_id& end,
                                   const std::vector<std::size_t>& samples, std::size_t most) {
  const double limit = ground.least_depth(end) + tuning::jump_margin * ground.width(end);
  std::vector<std::pair<double, std::size_t>> promising;
  for (const std::size_t k : samples) {
    if (ground.land().trajectories().level(k) >= end.level && ground.depth(end, k) < limit) {
      promising.emplace_back(ground.depth(end, k), k);
    }
  }
  sort_by(promising, [](const auto& each) { return sort_key(0, each.first); });
  std::vector<fractions> chosen;
  for (auto each = promising.begin(); each != promising.end() && chosen.size() < most; ++each) {
    fractions at = ground.place_of(end, each->second);
    if (std::all_of(chosen.begin(), chosen.end(), [&](const fractions& other) {
          return distance_between(at, other) > tuning::with_axes(ground.axes()).apart;
        })) {
      chosen.push_back(std::move(at));
    }
  }
  return chosen;
}

} // namespace odeint_fuzzy::detail
