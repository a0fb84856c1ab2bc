#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/multistart.hpp>

namespace odeint_fuzzy::detail {

// What one output's search hands on to the next.
struct search_memory {
  // For each end, the best local extreme and a runner-up.
  std::vector<std::vector<spot>> tracks;
  // The columns that were seen to have many local extremes in many inputs.
  std::vector<bool> is_rugged;
  std::size_t explorations = 0, restarts = 0;
};

// Finds every end of a landscape by multistart descent, with random restarts where it is rugged.
template <class T>
class extreme_search : multistart<T> {
  using base = multistart<T>;
  using base::infinity, base::id, base::trend_of, base::depth, base::share_of_cut, base::set_scales,
      base::propose, base::admit_proposals, base::free_axes, base::descend, base::follow_ridges,
      base::land_, base::survey_, base::settings_, base::axes_, base::apart_, base::ends_,
      base::propose_first, base::propose_samples, base::settle;

public:
  extreme_search(landscape<T>& land, survey<T>& samples, const search_settings& settings)
      : base(land, samples, settings) {}

  // Returns, for each column, how far an end may lie from the true one.
  std::vector<T> run(search_memory& memory) {
    std::vector<std::vector<spot>>& known = memory.tracks;
    survey_.plant(land_, settings_.density);
    land_.evaluate();
    survey_.deepen(land_, settings_.density, 1e-3 * settings_.accuracy, settings_.had_width);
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
    settle();
    follow_ridges();
    const std::vector<double> doubts = search_rugged(memory);
    std::vector<T> errors(land_.count());
    for (std::size_t e = 0; e < ends_.size(); ++e) {
      const std::size_t column = id(e).column;
      const double doubt =
          doubts[column] + (ends_[e].found.empty() ? 0 : ends_[e].found.front().doubt);
      errors[column] = (std::max)(
          errors[column], land_.width(column) * static_cast<T>(settings_.tolerance / 2 + doubt));
      known[e] = tracks_of(e);
    }
    return errors;
  }

private:
  // The depths below the leader's of the other local extremes, each counted once.
  std::vector<double> gaps_of(std::size_t e) {
    std::vector<double> gaps;
    const double least = share_of_cut(id(e), 1e-3);
    for (const spot& each : ends_[e].found) {
      const double gap = each.depth - ends_[e].found.front().depth;
      if (gap > least + (gaps.empty() ? 0 : gaps.back())) {
        gaps.push_back(gap);
      }
    }
    return gaps;
  }

  // Flips about this share of the leader's axes to the other end.
  void propose_restart(std::size_t e, double share, std::size_t& draws) {
    fractions at = ends_[e].found.front().at;
    for (const std::size_t i : free_axes(id(e))) {
      if (static_cast<double>(scramble(++draws) % 1024) < 1024 * share) {
        at[i] = at[i] < 0.5 ? 1 : 0;
      }
    }
    propose(e, std::move(at), infinity);
  }

  // With many inputs the samples do not cover the corners. So ever more rarely the supports start
  // from random ones, and a column where those lead to several extremes, or a better one, is rugged
  // from then on.
  void find_rugged(search_memory& memory) {
    memory.is_rugged.resize(land_.count());
    const std::size_t count = memory.explorations += settings_.explores ? 1 : 0;
    const auto is_suspect = [&](std::size_t e) {
      return !ends_[e].found.empty() && !memory.is_rugged[id(e).column] &&
             free_axes(id(e)).size() > few_axes && count_turning(&trend_of(id(e), 0), axes_) > 1;
    };
    for (std::size_t e = 0; e < 2 * land_.count(); ++e) {
      for (int n = 0; n < 4 && settings_.explores && (count & (count - 1)) == 0 && is_suspect(e);
           ++n) {
        propose_restart(e, 0.5, memory.restarts);
      }
    }
    std::vector<double> before(ends_.size());
    std::transform(ends_.begin(), ends_.end(), before.begin(),
                   [](const auto& each) { return each.rival; });
    settle();
    for (std::size_t e = 0; e < ends_.size(); ++e) {
      if (is_suspect(e) && (gaps_of(e).size() >= 2 || ends_[e].rival < before[e] - 1e-4)) {
        memory.is_rugged[id(e).column] = true;
      }
    }
  }

  // Iterated local search, until each end has long gained nothing or the work is spent. Returns,
  // for each column, what an end that is left unfinished may lack.
  std::vector<double> search_rugged(search_memory& memory) {
    std::vector<double> doubts(land_.count());
    if (axes_ <= few_axes) {
      return doubts;
    }
    find_rugged(memory);
    struct turn {
      std::size_t end, idle;
      double depth;
    };
    std::vector<turn> queue;
    for (std::size_t e = 0; e < ends_.size(); ++e) {
      if (memory.is_rugged[id(e).column] && !ends_[e].found.empty() && !free_axes(id(e)).empty()) {
        queue.push_back({e, 0, ends_[e].rival});
      }
    }
    // Later outputs build on the earlier ones.
    const std::size_t shares =
        settings_.explores ? (std::max<std::size_t>)(8 / memory.explorations, 1) : 0;
    const std::size_t limit = land_.started() + shares * land_.room();
    while (!queue.empty() && land_.started() < limit) {
      const std::size_t batch = (std::min<std::size_t>)(queue.size(), 32);
      for (std::size_t n = 0; n < batch; ++n) {
        propose_restart(queue[n].end, queue[n].idle % 2 == 0 ? 0.5 : 0.2, memory.restarts);
      }
      settle();
      for (std::size_t n = 0; n < batch; ++n) {
        const auto [e, idle, before] = queue[n];
        const bool has_gained = ends_[e].rival < before - settings_.tolerance;
        if (has_gained || idle < 2 * axes_) {
          queue.push_back({e, has_gained ? 0 : idle + 1, ends_[e].rival});
        }
      }
      queue.erase(queue.begin(), queue.begin() + static_cast<std::ptrdiff_t>(batch));
    }
    for (const turn& left : queue) {
      const std::vector<double> gaps = gaps_of(left.end);
      double& doubt = doubts[id(left.end).column];
      doubt = (std::max)(doubt, std::clamp(gaps.empty() ? 0 : gaps.front(), 0.02, 0.1));
    }
    return doubts;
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
};

} // namespace odeint_fuzzy::detail
