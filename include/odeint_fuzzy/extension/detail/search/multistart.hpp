#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/descent_pool.hpp>

namespace odeint_fuzzy::detail {

// Where descents start: the last output's extremes, the corner that the trends point to, the best
// samples, the extremes of the neighbouring levels, and dips on lines through the leader.
template <class T>
class multistart : public descent_pool<T> {
  using base = descent_pool<T>;

public:
  using base::base;

protected:
  using base::infinity, base::id, base::trend_of, base::depth, base::share_of_cut, base::propose,
      base::is_new, base::admit_proposals, base::descend, base::land_, base::space_, base::survey_,
      base::settings_, base::axes_, base::apart_, base::scales_, base::ends_, base::proposals_;
  using typename base::end_state;

  // Moves the axes for which follows(trend) holds to the end that the trend points to.
  template <class Follows>
  fractions snapped(const end_id& end, fractions at, Follows follows) const {
    for (std::size_t i = 0; i < axes_; ++i) {
      const trend& own = trend_of(end, i);
      at[i] = !space_.has_width(end.level, i) ? 0
              : follows(own)                  ? own.rises == end.is_upper
                                              : at[i];
    }
    return at;
  }

  void propose_first(std::size_t e, const std::vector<spot>& known) {
    const end_id end = id(e);
    for (const spot& track : known) {
      if (!track.is_inherited) {
        proposals_.push_back({e, track, infinity});
      } else if (&track == &known.front()) {
        ends_[e].rival = depth(end, land_.witness(end));
      }
    }
    const auto add = [&](fractions at) {
      if (known.empty() || at != known.front().at) {
        propose(e, std::move(at), 0);
      }
    };
    add(snapped(end, fractions(axes_), [](const trend&) { return true; }));
    if (!known.empty() && !scales_[end.column].is_monotone) {
      add(snapped(end, known.front().at,
                  [](const trend& own) { return own.is_monotone && own.has_effect; }));
    }
  }

  // The best samples in each box that lie away from all that is known.
  void propose_samples() {
    constexpr std::size_t listed = 8;
    ensemble<T>& all = land_.trajectories();
    std::vector<std::vector<std::size_t>> by_level(space_.levels());
    for (std::size_t k = 0; k < survey_.samples(); ++k) {
      by_level[all.level(k)].push_back(k);
    }
    for (std::size_t side = 0; side < 2 * land_.count(); ++side) {
      end_id end = id(side);
      if (scales_[end.column].is_flat) {
        continue;
      }
      std::vector<std::pair<double, std::size_t>> best;
      for (end.level = space_.levels(); end.level-- > 0;) {
        for (const std::size_t k : by_level[end.level]) {
          const std::pair next(depth(end, k), k);
          if (best.size() < listed || next < best.back()) {
            best.insert(std::upper_bound(best.begin(), best.end(), next), next);
            best.resize((std::min)(best.size(), listed));
          }
        }
        // With many inputs a sample lies far from any extreme, and its descent is long.
        if ((axes_ > few_axes ? end.level == 0 : is_explored(end)) &&
            (axes_ <= 2 || !scales_[end.column].is_monotone)) {
          propose_among(end, best);
        }
      }
    }
  }

  void propose_among(const end_id& end, const std::vector<std::pair<double, std::size_t>>& best) {
    const std::size_t e = end.index(land_.count());
    const double margin = axes_ == 1 ? 0.01 : axes_ == 2 ? 0.05 : 0.15;
    const double limit = ends_[e].rival + share_of_cut(end, margin);
    std::size_t left = (end.level == 0 && axes_ <= few_axes) || axes_ <= 2 ? 3 : 1;
    for (auto each = best.begin(); each != best.end() && each->first <= limit && left > 0; ++each) {
      fractions at =
          snapped(end, space_.place_of(end.level, land_.trajectories().point(each->second)),
                  [&](const trend& own) { return axes_ > few_axes && own.is_linear; });
      if (is_new(ends_[e], at) && (left == 3 || proposals_.empty() || proposals_.back().end != e ||
                                   distance_between(proposals_.back().start.at, at) > apart_)) {
        propose(e, std::move(at), margin);
        --left;
      }
    }
  }

  // On a fine grid, about ten levels explore for the others; with many inputs, two.
  bool is_explored(const end_id& end) const {
    return end.level % (space_.level_stride() * (axes_ > few_axes ? 5 : 1)) == 0;
  }

  // Takes up what other ends' trajectories have found, and spreads each new leader.
  bool propose_from_leaders() {
    std::vector<std::size_t> to_scan;
    bool has_news = false;
    for (std::size_t e = 0; e < ends_.size(); ++e) {
      const end_id end = id(e);
      end_state& own = ends_[e];
      if (scales_[end.column].is_flat) {
        continue;
      }
      const std::size_t witness = land_.witness(end);
      const double deepest = depth(end, witness);
      if (own.found.empty() ||
          deepest < own.found.front().depth - 4 * scales_[end.column].descent.resolution) {
        own.rival = deepest;
        fractions at = space_.place_of(end.level, land_.trajectories().point(witness));
        if (lies_within_next(end, witness)) {
          own.found.insert(own.found.begin(), {std::move(at), deepest, 1, 0, true});
          has_news = true;
        } else {
          propose(e, std::move(at), infinity);
        }
      } else if (own.shown.empty() || distance_between(own.shown, own.found.front().at) > apart_) {
        own.shown = own.found.front().at;
        show_to_neighbours(end, own.shown);
        if (settings_.explores && is_explored(end) && axes_ > 1) {
          to_scan.push_back(e);
        }
      }
    }
    scan(to_scan);
    return has_news || !to_scan.empty();
  }

  bool lies_within_next(const end_id& end, std::size_t trajectory) {
    if (land_.trajectories().level(trajectory) <= end.level) {
      return false;
    }
    const fractions at = space_.place_of(end.level + 1, land_.trajectories().point(trajectory));
    return std::all_of(at.begin(), at.end(), [](double place) { return place > 0 && place < 1; });
  }

  void show_to_neighbours(const end_id& end, const fractions& leader) {
    for (const std::size_t level : {end.level - 1, end.level + 1}) {
      if (level >= space_.levels()) {
        continue;
      }
      const end_id other{end.column, level, end.is_upper};
      const std::size_t e = other.index(land_.count());
      fractions same_point = leader;
      bool has_room = false;
      for (std::size_t i = 0; i < axes_; ++i) {
        has_room = has_room || (space_.has_width(end.level, i) && space_.has_width(level, i));
        if (leader[i] > 0 && leader[i] < 1) {
          same_point[i] = space_.fraction(level, i, space_.coordinate(end.level, i, leader[i]));
        }
      }
      if (has_room && is_new(ends_[e], same_point)) {
        propose(e, std::move(same_point), 0.05);
      }
    }
  }

  // The places tried along one axis. Zero is among them, as it is often an equilibrium.
  void line_along(const end_id& end, std::size_t axis, std::size_t turning,
                  std::vector<double>& places) const {
    places.clear();
    const bool turns = !trend_of(end, axis).is_monotone;
    if (space_.has_width(end.level, axis) && (turns || end.level == 0)) {
      const std::size_t cells = turns ? std::clamp<std::size_t>(16 / turning, 2, 8) : 1;
      for (std::size_t n = 0; n <= cells; ++n) {
        places.push_back(static_cast<double>(n) / static_cast<double>(cells));
      }
      if (const double zero = space_.fraction(end.level, axis, 0); zero > 0 && zero < 1) {
        places.insert(std::upper_bound(places.begin(), places.end(), zero), zero);
      }
    }
  }

  // Tries lines through each leader, and proposes the deepest dip that is not the leader's own.
  void scan(const std::vector<std::size_t>& ends) {
    std::vector<double> places;
    const auto for_each_line = [&](const end_id& end, auto visit) {
      const std::size_t turning = count_turning(&trend_of(end, 0), axes_);
      for (std::size_t i = 0; i < axes_; ++i) {
        line_along(end, i, turning, places);
        visit(i);
      }
    };
    const auto ask = [&](std::size_t k, auto request) {
      const end_id end = id(ends[k]);
      fractions at = ends_[ends[k]].shown;
      for_each_line(end, [&](std::size_t i) {
        for (const double place : places) {
          at[i] = place;
          request(end.level, at);
        }
        at[i] = ends_[ends[k]].shown[i];
      });
    };
    std::vector<double> depths;
    land_.in_batches(ends.size(), ask, [&](std::size_t k, auto next) {
      const end_id end = id(ends[k]);
      const spot& leader = ends_[ends[k]].found.front();
      spot dip{{}, infinity};
      for_each_line(end, [&](std::size_t i) {
        depths.resize(places.size());
        std::generate(depths.begin(), depths.end(), [&] { return depth(end, next()); });
        for (std::size_t n = 0; n < places.size(); ++n) {
          const std::size_t inner = places[n] > leader.at[i] ? n - 1 : n + 1;
          const bool is_beyond_a_ridge =
              inner < places.size() &&
              (places[inner] - leader.at[i]) * (places[n] - leader.at[i]) > 0 &&
              depths[n] < depths[inner] - scales_[end.column].descent.resolution;
          if (is_beyond_a_ridge && depths[n] < dip.depth) {
            dip = {leader.at, depths[n]};
            dip.at[i] = places[n];
          }
        }
      });
      if (!dip.at.empty()) {
        propose(ends[k], std::move(dip.at), 0.1);
      }
    });
  }

  // Until no leader has news.
  void settle() {
    for (int round = 0; round < 32 && (propose_from_leaders() || !proposals_.empty()); ++round) {
      admit_proposals();
      descend();
    }
  }
};

} // namespace odeint_fuzzy::detail
