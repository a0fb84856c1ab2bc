#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/descent.hpp>
#include <odeint_fuzzy/extension/detail/search/simplex_search.hpp>
#include <odeint_fuzzy/extension/detail/search/survey.hpp>

namespace odeint_fuzzy::detail {

struct search_settings {
  // Of an end, relative to the width; and of a trajectory, relative to its size.
  double tolerance, accuracy;
  // Scales the number of samples.
  double density;
  // For each column, or none: the noise that it holds however small it is, and whether it has had a
  // width before.
  std::vector<double> floors = {};
  std::vector<bool> had_width = {};
  // Whether to look for new basins, or only follow those that are known.
  bool explores = true;
};

// The local searches of all the ends of a landscape: it takes proposals for starts, runs those that
// are promising, and keeps what they find.
template <class T>
class descent_pool {
public:
  descent_pool(landscape<T>& land, survey<T>& samples, const search_settings& settings)
      : land_(land),
        space_(land.space()),
        survey_(samples),
        settings_(settings),
        axes_(space_.axes()),
        apart_(axes_ == 1   ? 0.01
               : axes_ == 2 ? 0.08
                            : 0.2),
        ends_(land.ends()) {}

protected:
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
  template <class Search>
  struct running {
    std::size_t end;
    Search search;
  };

  end_id id(std::size_t e) const { return end_id::at(e, land_.count()); }
  const trend& trend_of(const end_id& end, std::size_t axis) const {
    return trends_[end.column * axes_ + axis];
  }
  // With many inputs, those that act linearly stay at the end that the trend points to. Only the
  // support checks that, and passes what it finds inwards.
  bool is_fixed(const end_id& end, std::size_t axis) const {
    return !space_.has_width(end.level, axis) ||
           (axes_ > few_axes && trend_of(end, axis).is_linear);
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
      noise.push_back(static_cast<T>(settings_.accuracy) * land_.magnitude(column) +
                      (settings_.floors.empty() ? T(0) : static_cast<T>(settings_.floors[column])));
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

  void propose(std::size_t e, fractions at, double margin) {
    proposals_.push_back({e, {std::move(at)}, margin});
  }

  bool is_new(const end_state& own, const fractions& at) const {
    const auto is_close = [&](const fractions& other) {
      return distance_between(at, other) <= apart_;
    };
    return std::none_of(own.tried.begin(), own.tried.end(), is_close) &&
           std::none_of(own.found.begin(), own.found.end(),
                        [&](const spot& each) { return is_close(each.at); });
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
    running_.push_back({next.end, descent(std::move(next.start), free_axes(end), scales)});
  }

  std::vector<std::size_t> free_axes(const end_id& end) const {
    std::vector<std::size_t> axes;
    for (std::size_t i = 0; i < axes_; ++i) {
      if (!is_fixed(end, i)) {
        axes.push_back(i);
      }
    }
    return axes;
  }

  // All searches go in step, so that their trajectories fill the lanes and the threads.
  template <class Search>
  void advance(std::vector<running<Search>>& all) {
    land_.in_batches(
        all.size(),
        [&](std::size_t k, auto request) {
          const std::size_t level = id(all[k].end).level;
          all[k].search.ask([&](const fractions& at) { request(level, at); });
        },
        [&](std::size_t k, auto next) {
          const std::size_t e = all[k].end;
          const end_id end = id(e);
          all[k].search.tell([&] { return depth(end, next()); }, ends_[e].rival);
          ends_[e].rival = (std::min)(ends_[e].rival, all[k].search.here().depth);
        });
  }

  void descend() {
    for (retire(); !running_.empty(); retire()) {
      advance(running_);
    }
  }

  void follow_ridges() {
    std::vector<running<simplex_search<spot>>> all;
    for (std::size_t e = 0; e < ends_.size(); ++e) {
      const std::vector<spot>& found = ends_[e].found;
      const auto stalled = std::find_if(found.begin(), found.end(),
                                        [](const spot& each) { return each.is_on_ridge; });
      if (stalled != found.end() &&
          stalled->depth < found.front().depth + share_of_cut(id(e), 0.1)) {
        all.push_back({e, simplex_search<spot>({stalled->at, stalled->depth}, free_axes(id(e)),
                                               scales_[id(e).column].descent.resolution)});
      }
    }
    const auto has_ended = [&](const running<simplex_search<spot>>& each) {
      if (each.search.is_done()) {
        note_found(each.end, each.search.here());
      }
      return each.search.is_done();
    };
    for (; !all.empty(); all.erase(std::remove_if(all.begin(), all.end(), has_ended), all.end())) {
      advance(all);
    }
  }

  void note_found(std::size_t e, const spot& here) {
    std::vector<spot>& found = ends_[e].found;
    found.insert(std::upper_bound(found.begin(), found.end(), here,
                                  [](const spot& a, const spot& b) { return a.depth < b.depth; }),
                 here);
  }

  // A descent also ends where it meets a better one.
  void retire() {
    const auto has_ended = [&](const running<descent<spot>>& each) {
      const std::vector<spot>& found = ends_[each.end].found;
      const spot& here = each.search.here();
      if (!found.empty() && here.depth >= found.front().depth &&
          distance_between(here.at, found.front().at) < apart_ / 4) {
        return true;
      }
      if (each.search.is_done()) {
        note_found(each.end, here);
      }
      return each.search.is_done();
    };
    running_.erase(std::remove_if(running_.begin(), running_.end(), has_ended), running_.end());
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
  std::vector<running<descent<spot>>> running_;
};

} // namespace odeint_fuzzy::detail
