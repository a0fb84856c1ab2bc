#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/descent.hpp>
#include <odeint_fuzzy/extension/detail/survey.hpp>

namespace odeint_fuzzy::detail {

struct search_settings {
  // Of an end, relative to the width; and of a trajectory, relative to its size.
  double tolerance, accuracy;
  // Scales the number of samples.
  double density;
  // Whether to look for new basins, or only follow those that are known.
  bool explores = true;
};

// For each end, the best local extreme of the last output, and a runner-up.
using tracks = std::vector<std::vector<spot>>;

// Finds every end of a landscape by multistart descent. The starts are the last output's extremes,
// the corner that the trends point to, the best samples, the extremes of the neighbouring levels,
// and the best places on lines through the leader.
template <class T>
class extreme_search {
public:
  extreme_search(landscape<T>& land, survey<T>& samples, const search_settings& settings)
      : land_(land),
        space_(land.space()),
        survey_(samples),
        settings_(settings),
        axes_(space_.axes()),
        apart_(axes_ == 1   ? 0.01
               : axes_ == 2 ? 0.08
                            : 0.2),
        ends_(land.ends()) {}

  // Replaces the tracks. Returns, for each column, how far an end may lie from its local extreme.
  std::vector<T> run(tracks& known) {
    survey_.plant(land_, settings_.density);
    land_.evaluate();
    survey_.deepen(land_, settings_.density, 1e-3 * settings_.accuracy);
    set_scales();
    known.resize(ends_.size());
    for (std::size_t e = 0; e < ends_.size(); ++e) {
      propose_first(e, known[e]);
    }
    admit_proposals();
    descend();
    if (settings_.explores) {
      propose_samples();
    }
    for (std::size_t round = 0; round < 32 && (propose_from_leaders() || !proposals_.empty());
         ++round) {
      admit_proposals();
      descend();
    }
    std::vector<T> errors(land_.count());
    for (std::size_t e = 0; e < ends_.size(); ++e) {
      const std::size_t column = id(e).column;
      const double doubt = ends_[e].found.empty() ? 0 : ends_[e].found.front().doubt;
      errors[column] = (std::max)(
          errors[column], land_.width(column) * static_cast<T>(settings_.tolerance / 2 + doubt));
      known[e] = tracks_of(e);
    }
    return errors;
  }

private:
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  struct column_scales {
    T origin, unit;
    descent_scales descent;
    bool is_monotone = true;
    // Its width is no more than noise.
    bool is_flat = false;
  };
  struct end_state {
    // Where descents have ended, the deepest first; and where they began.
    std::vector<spot> found;
    std::vector<fractions> tried;
    // The least depth of any descent, also a running one.
    double rival = infinity;
    // The leader, when it was last shown to its neighbours.
    fractions shown;
    unsigned challengers = 0;
  };
  struct proposal {
    std::size_t end;
    spot start;
    // It gets a descent if it is no further behind, as a share of the cut's width.
    double margin;
  };
  struct running {
    std::size_t end;
    descent search;
  };

  end_id id(std::size_t e) const { return end_id::at(e, land_.count()); }
  const trend& trend_of(const end_id& end, std::size_t axis) const {
    return trends_[end.column * axes_ + axis];
  }
  // With many inputs, those that act linearly stay at the end that the trend points to. Only the
  // support checks that, and passes what it finds inwards.
  bool is_fixed(const end_id& end, std::size_t axis) const {
    return !space_.has_width(end.level, axis) || (axes_ > 8 && trend_of(end, axis).is_linear);
  }
  double depth(const end_id& end, std::size_t trajectory) const {
    const column_scales& own = scales_[end.column];
    const auto height =
        static_cast<double>((land_.value(trajectory, end.column) - own.origin) / own.unit);
    return end.is_upper ? -height : height;
  }
  double share_of_cut(const end_id& end, double share) {
    return share *
           static_cast<double>(land_.width(end.column, end.level) / scales_[end.column].unit);
  }

  void set_scales() {
    // In few dimensions more accuracy is almost free, unless the outputs are close.
    const double aim = settings_.tolerance / (axes_ <= 2 && settings_.explores ? 1000 : 4);
    const double spacing = (std::min)(2 * std::cbrt(settings_.accuracy), 0.05);
    std::vector<T> noise;
    for (std::size_t column = 0; column < land_.count(); ++column) {
      const T width = land_.width(column);
      noise.push_back(static_cast<T>(settings_.accuracy) * land_.magnitude(column));
      const bool is_flat = !(width > noise.back() && width > (std::numeric_limits<T>::min)());
      const double relative = is_flat ? 1 : static_cast<double>(noise.back() / width);
      scales_.push_back({land_.value(0, column), is_flat ? T(1) : width,
                         descent_scales{(std::max)(aim, relative / 4), relative, spacing}, true,
                         is_flat});
      noise.back() *= 4;
    }
    trends_ = survey_.trends(land_, noise);
    for (std::size_t k = 0; k < trends_.size(); ++k) {
      bool& is_monotone = scales_[k / axes_].is_monotone;
      is_monotone = is_monotone && trends_[k].is_monotone;
    }
  }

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

  void propose(std::size_t e, fractions at, double margin) {
    proposals_.push_back({e, {std::move(at)}, margin});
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
        if ((axes_ > 8 ? end.level == 0 : is_explored(end)) &&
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
    std::size_t left = (end.level == 0 && axes_ <= 8) || axes_ <= 2 ? 3 : 1;
    for (auto each = best.begin(); each != best.end() && each->first <= limit && left > 0; ++each) {
      fractions at =
          snapped(end, space_.place_of(end.level, land_.trajectories().point(each->second)),
                  [&](const trend& own) { return axes_ > 8 && own.is_linear; });
      if (is_new(ends_[e], at) && (left == 3 || proposals_.empty() || proposals_.back().end != e ||
                                   distance_between(proposals_.back().start.at, at) > apart_)) {
        propose(e, std::move(at), margin);
        --left;
      }
    }
  }

  // On a fine grid, about ten levels explore for the others; with many inputs, two.
  bool is_explored(const end_id& end) const {
    return end.level % ((space_.levels() + 10) / 11 * (axes_ > 8 ? 5 : 1)) == 0;
  }

  bool is_new(const end_state& own, const fractions& at) const {
    const auto is_close = [&](const fractions& other) {
      return distance_between(at, other) <= apart_;
    };
    return std::none_of(own.tried.begin(), own.tried.end(), is_close) &&
           std::none_of(own.found.begin(), own.found.end(),
                        [&](const spot& each) { return is_close(each.at); });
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
      const trend* const first = &trend_of(end, 0);
      const auto turning =
          std::count_if(first, first + axes_, [](const trend& own) { return !own.is_monotone; });
      for (std::size_t i = 0; i < axes_; ++i) {
        line_along(end, i, static_cast<std::size_t>(turning), places);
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

  void admit_proposals() {
    land_.in_batches(
        proposals_.size(),
        [&](std::size_t k, auto request) {
          request(id(proposals_[k].end).level, proposals_[k].start.at);
        },
        [&](std::size_t k, auto next) {
          proposal& own = proposals_[k];
          own.start.depth = depth(id(own.end), next());
          if (!scales_[id(own.end).column].is_flat) {
            admit(own);
          }
        });
    proposals_.clear();
  }

  void admit(proposal& next) {
    constexpr unsigned most_challengers = 6;
    const end_id end = id(next.end);
    end_state& own = ends_[next.end];
    const descent_scales& scales = scales_[end.column].descent;
    const bool leads = next.start.depth < own.rival - scales.resolution;
    if (!leads && next.margin != infinity &&
        (next.start.depth >= own.rival + share_of_cut(end, next.margin) || next.margin == 0 ||
         !is_new(own, next.start.at) || ++own.challengers > most_challengers)) {
      return;
    }
    own.rival = (std::min)(own.rival, next.start.depth);
    own.tried.push_back(next.start.at);
    std::vector<std::size_t> axes;
    for (std::size_t i = 0; i < axes_; ++i) {
      if (!is_fixed(end, i)) {
        axes.push_back(i);
      }
    }
    running_.push_back({next.end, descent(std::move(next.start), std::move(axes), scales)});
  }

  // All descents go in step, so that their trajectories fill the lanes and the threads.
  void descend() {
    for (retire(); !running_.empty(); retire()) {
      land_.in_batches(
          running_.size(),
          [&](std::size_t k, auto request) {
            const std::size_t level = id(running_[k].end).level;
            running_[k].search.ask([&](const fractions& at) { request(level, at); });
          },
          [&](std::size_t k, auto next) {
            auto& [e, search] = running_[k];
            const end_id end = id(e);
            search.tell([&] { return depth(end, next()); }, ends_[e].rival);
            ends_[e].rival = (std::min)(ends_[e].rival, search.here().depth);
          });
    }
  }

  // A descent also ends where it meets a better one.
  void retire() {
    const auto has_ended = [&](const running& each) {
      std::vector<spot>& found = ends_[each.end].found;
      const spot& here = each.search.here();
      if (!found.empty() && here.depth >= found.front().depth &&
          distance_between(here.at, found.front().at) < apart_ / 4) {
        return true;
      }
      if (each.search.is_done()) {
        found.insert(
            std::upper_bound(found.begin(), found.end(), here,
                             [](const spot& a, const spot& b) { return a.depth < b.depth; }),
            here);
      }
      return each.search.is_done();
    };
    running_.erase(std::remove_if(running_.begin(), running_.end(), has_ended), running_.end());
  }

  std::vector<spot> tracks_of(std::size_t e) {
    std::vector<spot>& found = ends_[e].found;
    if (found.size() > 1) {
      const double limit = found.front().depth + share_of_cut(id(e), 0.25);
      const auto runner_up = std::find_if(found.begin() + 1, found.end(), [&](const spot& each) {
        return each.depth < limit && distance_between(each.at, found.front().at) > apart_;
      });
      const bool has_runner_up = runner_up != found.end();
      if (has_runner_up) {
        std::iter_swap(found.begin() + 1, runner_up);
      }
      found.resize(has_runner_up ? 2 : 1);
    }
    return std::move(found);
  }

  landscape<T>& land_;
  const input_space<T>& space_;
  survey<T>& survey_;
  search_settings settings_;
  std::size_t axes_;
  // Places further apart than this may lie in different basins.
  double apart_;
  std::vector<column_scales> scales_;
  std::vector<trend> trends_;
  std::vector<end_state> ends_;
  std::vector<proposal> proposals_;
  std::vector<running> running_;
};

} // namespace odeint_fuzzy::detail
