#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/descent_pool.hpp>
#include <odeint_fuzzy/extension/detail/search/waves.hpp>

// Proposals that follow what is known: the trends, the last output, and the neighbouring ends.
namespace odeint_fuzzy::detail {

// An end's extreme at a stepper's last output.
struct track {
  spot leader;
  // How far it moved on the way there, or empty.
  fractions drift;
  std::optional<spot> runner_up;
};

// The depths of the starts that were interpolated for an end, across levels and across outputs.
using interpolated_depths = std::array<double, 2>;

inline bool are_on_one_face(const fractions& a, const fractions& b) {
  return std::equal(a.begin(), a.end(), b.begin(), [](double u, double v) {
    return u == v || !(is_at_bound(u) || is_at_bound(v));
  });
}

// The extreme of `from` as a start for `to`: on the same bounds, and otherwise at the same inputs.
template <class T>
spot carried_over(const relief<T>& ground, const spot& extreme, const end_id& from,
                  const end_id& to) {
  spot start = extreme.start_at(extreme.at);
  if (from.level == to.level) {
    start.at = ground.snapped(to, std::move(start.at));
    return start;
  }
  const input_space<T>& space = ground.space();
  for (std::size_t i = 0; i < start.at.size(); ++i) {
    double& place = start.at[i];
    place = !space.has_width(to.level, i)     ? 0
            : !space.has_width(from.level, i) ? ground.trend_of(to, i).rises == to.is_upper
            : is_at_bound(place)
                ? place
                : space.fraction(to.level, i, space.coordinate(from.level, i, place));
  }
  return start;
}

// Half way between the inputs of two extremes.
template <class T>
void interpolate_start(const relief<T>& ground, const end_id& end,
                       const std::array<end_id, 2>& sides, const fractions& before,
                       const fractions& after, fractions& at) {
  const input_space<T>& space = ground.space();
  for (std::size_t i = 0; i < at.size(); ++i) {
    if (before[i] != after[i] || !is_at_bound(before[i])) {
      at[i] = space.fraction(end.level, i,
                             space.coordinate(sides[0].level, i, before[i]) / 2 +
                                 space.coordinate(sides[1].level, i, after[i]) / 2);
    }
  }
}

// True if the two neighbours that way agree.
template <class T>
bool propose_between(descent_pool<T>& pool, const waves& order, std::size_t e, across way,
                     std::vector<interpolated_depths>& interpolated, account& payer) {
  const relief<T>& ground = pool.ground();
  const end_id end = ground.id(e);
  const auto index = static_cast<std::size_t>(way);
  std::array<end_id, 2> sides{};
  std::array<const spot*, 2> extremes{};
  // By how much the interpolation missed, where it was last tried.
  double miss = HUGE_VAL;
  for (const std::size_t side : {0U, 1U}) {
    const auto other = order.beside(end, way, order.stride(end, way), side == 1);
    if (other && (extremes[side] = pool.best(ground.index(*other))) != nullptr) {
      sides[side] = *other;
      if (order.rank(*other, way) + 1 == order.rank(end, way)) {
        miss = interpolated[ground.index(*other)][index] - extremes[side]->depth;
      }
    }
  }
  const bool has_both = extremes[0] != nullptr && extremes[1] != nullptr;
  const bool agree = has_both && are_on_one_face(extremes[0]->at, extremes[1]->at);
  if (has_both) {
    proposal next{e, carried_over(ground, *extremes[0], sides[0], end)};
    interpolate_start(ground, end, sides, extremes[0]->at, extremes[1]->at, next.start.at);
    next.is_trusted = agree && (way == across::levels || order.is_close(end)) &&
                      miss < tuning::interpolation_gain * ground.scales(end).resolution;
    next.depth = &interpolated[e][index];
    pool.propose(std::move(next));
  }
  if (!agree || pool.are_apart(extremes[0]->at, extremes[1]->at)) {
    for (const std::size_t side : {0U, 1U}) {
      if (extremes[side] != nullptr) {
        pool.propose({e, carried_over(ground, *extremes[side], sides[side], end), &payer,
                      tuning::with_axes(ground.axes()).margin});
      }
    }
    return false;
  }
  return true;
}

template <class T>
void propose_corner(descent_pool<T>& pool, std::size_t e) {
  const relief<T>& ground = pool.ground();
  pool.propose({e, {ground.snapped(ground.id(e), fractions(ground.axes()), [](const trend&) {
                  return true;
                })}});
}

template <class T>
void propose_track(descent_pool<T>& pool, std::size_t e, const track& last, account& payer) {
  const relief<T>& ground = pool.ground();
  spot start = last.leader.start_at(last.leader.at);
  pool.propose({e, start});
  if (last.runner_up) {
    pool.propose({e, {last.runner_up->at}, &payer, tuning::with_axes(ground.axes()).margin});
  }
  for (std::size_t i = 0; i < last.drift.size(); ++i) {
    start.at[i] =
        is_at_bound(start.at[i]) ? start.at[i] : std::clamp(start.at[i] + last.drift[i], 0.0, 1.0);
  }
  const end_id end = ground.id(e);
  fractions snapped = ground.snapped(
      end, start.at, [](const trend& own) { return own.is_monotone && own.has_effect; });
  if (snapped != start.at) {
    pool.propose({e, start.start_at(std::move(snapped))});
  }
  if (start.at != last.leader.at) {
    pool.propose({e, std::move(start)});
  }
}

template <class T>
std::optional<track> track_of(const descent_pool<T>& pool, std::size_t e,
                              const std::optional<track>& last) {
  const std::vector<spot>& found = pool.found(e);
  if (found.empty()) {
    return std::nullopt;
  }
  track next{found.front(), {}, {}};
  const fractions& at = next.leader.at;
  if (last && at != last->leader.at && !pool.are_apart(at, last->leader.at)) {
    next.drift.resize(at.size());
    std::transform(at.begin(), at.end(), last->leader.at.begin(), next.drift.begin(),
                   std::minus<>());
  }
  const auto other = std::find_if(found.begin(), found.end(),
                                  [&](const spot& each) { return pool.are_apart(each.at, at); });
  if (other != found.end()) {
    next.runner_up = *other;
  }
  return next;
}

// Takes up a sample, or another end's trajectory, that is better than all this end has found.
template <class T>
void propose_witness(descent_pool<T>& pool, std::size_t e) {
  const relief<T>& ground = pool.ground();
  const end_id end = ground.id(e);
  const spot* const best = pool.best(e);
  if (!ground.is_flat(end) && best != nullptr &&
      ground.least_depth(end) < best->depth - 4 * ground.scales(end).resolution) {
    pool.propose({e, {ground.place_of(end, ground.land().witness(end))}});
  }
}

template <class T>
void show_to_neighbours(descent_pool<T>& pool, const waves& order, std::size_t e, account& payer) {
  const relief<T>& ground = pool.ground();
  const end_id end = ground.id(e);
  for (const across way : {across::levels, across::outputs}) {
    for (const bool is_after : {false, true}) {
      const auto other = order.beside(end, way, 1, is_after);
      if (other && pool.best(ground.index(*other)) != nullptr) {
        spot start = carried_over(ground, *pool.best(e), end, *other);
        if (pool.is_new(ground.index(*other), start.at)) {
          pool.propose({ground.index(*other), std::move(start), &payer,
                        tuning::with_axes(ground.axes()).margin / 3});
        }
      }
    }
  }
}

} // namespace odeint_fuzzy::detail
