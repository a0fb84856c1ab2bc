#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/descent_pool.hpp>

// Proposals that look for another basin than the leader's.
namespace odeint_fuzzy::detail {

// The best samples in an end's box that lie away from all that is known.
template <class T>
void propose_samples(descent_pool<T>& pool, std::size_t e, std::size_t samples, account& payer) {
  constexpr std::size_t listed = 8, most_proposed = 3;
  const relief<T>& ground = pool.ground();
  const end_id end = ground.id(e);
  // With many inputs a sample lies far from any extreme, and its descent is long.
  if ((ground.axes() > 2 && ground.turning_axes(end) == 0) ||
      (ground.axes() > tuning::few_axes && end.level > 0)) {
    return;
  }
  const double margin = tuning::with_axes(ground.axes()).margin;
  double limit = pool.best(e)->depth + margin * ground.width(end);
  std::vector<std::pair<double, std::size_t>> best;
  for (std::size_t k = 0; k < samples; ++k) {
    if (ground.land().trajectories().level(k) >= end.level && ground.depth(end, k) < limit) {
      const std::pair next(ground.depth(end, k), k);
      best.insert(std::upper_bound(best.begin(), best.end(), next), next);
      if (best.size() > listed) {
        limit = best.back().first;
        best.pop_back();
      }
    }
  }
  std::vector<fractions> chosen;
  for (auto each = best.begin(); each != best.end() && chosen.size() < most_proposed; ++each) {
    fractions at = ground.snapped(end, ground.place_of(end, each->second));
    if (pool.is_new(e, at) &&
        std::all_of(chosen.begin(), chosen.end(),
                    [&](const fractions& other) { return pool.are_apart(at, other); })) {
      chosen.push_back(at);
      pool.propose({e, {std::move(at)}, &payer, margin});
    }
  }
}

// The places tried along one axis. Zero is among them, as it is often an equilibrium.
template <class T>
void line_along(const relief<T>& ground, const end_id& end, std::size_t axis,
                std::vector<double>& places) {
  places.clear();
  const bool turns = !ground.trend_of(end, axis).is_monotone;
  if (ground.space().has_width(end.level, axis) && (turns || end.level == 0)) {
    const std::size_t cells =
        turns ? std::clamp<std::size_t>(16 / ground.turning_axes(end), 1, 8) : 1;
    for (std::size_t n = 0; n <= cells; ++n) {
      places.push_back(static_cast<double>(n) / static_cast<double>(cells));
    }
    if (const double zero = ground.space().fraction(end.level, axis, 0); !is_at_bound(zero)) {
      places.insert(std::upper_bound(places.begin(), places.end(), zero), zero);
    }
  }
}

// Tries lines through each leader, and proposes the deepest dip that is not the leader's own.
template <class T>
void propose_dips(descent_pool<T>& pool, const std::vector<std::size_t>& ends, account& payer) {
  const relief<T>& ground = pool.ground();
  std::vector<double> places;
  const auto ask = [&](std::size_t k, auto request) {
    const end_id end = ground.id(ends[k]);
    fractions at = pool.best(ends[k])->at;
    for (std::size_t i = 0; i < at.size(); ++i) {
      line_along(ground, end, i, places);
      const double own = at[i];
      for (const double place : places) {
        at[i] = place;
        request(end, at);
      }
      at[i] = own;
    }
  };
  std::vector<double> depths;
  ground.land().in_batches(ends.size(), ask, [&](std::size_t k, auto next) {
    const end_id end = ground.id(ends[k]);
    const spot& leader = *pool.best(ends[k]);
    spot dip{{}, HUGE_VAL};
    for (std::size_t i = 0; i < leader.at.size(); ++i) {
      line_along(ground, end, i, places);
      depths.resize(places.size());
      std::generate(depths.begin(), depths.end(), [&] { return ground.depth(end, next()); });
      for (std::size_t n = 0; n < places.size(); ++n) {
        const std::size_t inner = places[n] > leader.at[i] ? n - 1 : n + 1;
        const bool is_between = inner < places.size() &&
                                (places[inner] - leader.at[i]) * (places[n] - leader.at[i]) > 0;
        const double ridge = (std::max)(is_between ? depths[inner] : leader.depth, leader.depth);
        if (depths[n] < ridge - ground.scales(end).resolution && depths[n] < dip.depth) {
          dip = {leader.at, depths[n]};
          dip.at[i] = places[n];
        }
      }
    }
    if (!dip.at.empty()) {
      pool.propose({ends[k], std::move(dip), &payer, tuning::with_axes(ground.axes()).margin});
    }
  });
}

// With many inputs that turn, the samples do not cover the corners.
template <class T>
bool may_be_rugged(const descent_pool<T>& pool, std::size_t e) {
  const relief<T>& ground = pool.ground();
  return ground.turning_axes(ground.id(e)) > 1 &&
         ground.free_axes(ground.id(e), pool.best(e)->at).size() > tuning::few_axes;
}

// Flips half or a fifth of the leader's axes to the other end.
template <class T>
void propose_restart(descent_pool<T>& pool, std::size_t e, std::size_t& draws, account& payer) {
  fractions at = pool.best(e)->at;
  const std::size_t one_in = scramble(++draws) % 2 == 0 ? 2 : 5;
  for (const std::size_t i : pool.ground().free_axes(pool.ground().id(e), at)) {
    if (scramble(++draws) % one_in == 0) {
      at[i] = at[i] < 0.5 ? 1 : 0;
    }
  }
  pool.propose({e, {std::move(at)}, &payer, HUGE_VAL});
}

// Goes on from the best descent that has stalled on a ridge.
template <class T>
void propose_ridge(descent_pool<T>& pool, std::size_t e, account& payer) {
  const std::vector<spot>& found = pool.found(e);
  const auto stalled =
      std::find_if(found.begin(), found.end(), [](const spot& each) { return each.is_on_ridge; });
  if (stalled != found.end()) {
    pool.propose({e, *stalled, &payer, tuning::with_axes(pool.ground().axes()).margin});
  }
}

} // namespace odeint_fuzzy::detail
