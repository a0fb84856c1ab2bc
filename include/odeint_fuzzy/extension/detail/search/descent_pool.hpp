#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <list>
#include <utility>
#include <variant>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/account.hpp>
#include <odeint_fuzzy/extension/detail/search/evolution.hpp>
#include <odeint_fuzzy/extension/detail/search/relief.hpp>
#include <odeint_fuzzy/extension/detail/search/simplex_search.hpp>
#include <odeint_fuzzy/number/detail/sorting.hpp>

namespace odeint_fuzzy::detail {

// A place from which an end may be sought. One that is deeper than all so far always is.
struct proposal {
  std::size_t end;
  spot start;
  // Pays for its search if it lies behind, but by no more than this share of the cut's width.
  account* payer = nullptr;
  double margin = 0;
  // It lies between neighbours that agree so well that it needs no search.
  bool is_trusted = false;
  // Is told its depth.
  double* depth = nullptr;
  // It is to be searched by evolution, even if a descent has been there.
  bool follows_jumps = false;
};

// The local searches of all the ends of a landscape. They go in step, so that their trajectories
// fill the lanes and the threads. Each end takes its proposals the deepest first: one at a time,
// unless the lanes would be half empty.
template <class T>
class descent_pool {
public:
  explicit descent_pool(const relief<T>& ground)
      : ground_(ground),
        apart_(tuning::with_axes(ground.axes()).apart),
        ends_(ground.land().ends()) {}

  const relief<T>& ground() const { return ground_; }

  // Where this end's searches have ended, the deepest first.
  const std::vector<spot>& found(std::size_t e) const { return ends_[e].found; }
  const spot* best(std::size_t e) const { return found(e).empty() ? nullptr : found(e).data(); }

  bool are_apart(const fractions& a, const fractions& b) const {
    return distance_between(a, b) > apart_;
  }
  // No search of this end has begun or ended near there.
  bool is_new(std::size_t e, const fractions& at) const {
    const end_state& own = ends_[e];
    return std::all_of(own.tried.begin(), own.tried.end(),
                       [&](const fractions& other) { return are_apart(at, other); }) &&
           std::all_of(own.found.begin(), own.found.end(),
                       [&](const spot& each) { return are_apart(at, each.at); });
  }

  // One that is_on_ridge gets a simplex search, and most others a descent.
  void propose(proposal next) { waiting_.push_back(std::move(next)); }

  // False if nothing was proposed.
  bool run() {
    if (waiting_.empty()) {
      return false;
    }
    measure_proposals();
    for (admit(); !running_.empty() || !waiting_.empty(); admit()) {
      advance();
      running_.remove_if([&](const task& each) { return retires(each); });
    }
    return true;
  }

private:
  struct end_state {
    std::vector<spot> found;
    // Where its searches began.
    std::vector<fractions> tried;
    // Those under way.
    std::size_t searches = 0;
  };
  struct task {
    std::size_t end;
    std::variant<descent<spot>, simplex_search<spot>, evolution<spot>> search;
    account* payer;
    std::size_t cost = 1;
  };

  double rival(std::size_t e) const { return best(e) != nullptr ? best(e)->depth : HUGE_VAL; }

  // Neighbours in a batch share their steps, so they should end at the same output.
  template <class Items>
  void sort_by_output(Items& items) const {
    const std::size_t quantities = ground_.land().quantities();
    sort_by(items, [&](const auto& each) {
      return sort_key(ground_.id(each.end).column / quantities, 0);
    });
  }

  void measure_proposals() {
    sort_by_output(waiting_);
    ground_.land().in_batches(
        waiting_.size(),
        [&](std::size_t k, auto request) {
          request(ground_.id(waiting_[k].end), waiting_[k].start.at);
        },
        [&](std::size_t k, auto next) {
          proposal& own = waiting_[k];
          own.start.depth = ground_.depth(ground_.id(own.end), next());
          if (own.depth != nullptr) {
            *own.depth = own.start.depth;
          }
        });
    const auto rank_of = [&](const proposal& own) {
      return own.start.depth -
             (own.is_trusted ? ground_.scales(ground_.id(own.end)).resolution : 0);
    };
    // The ends are shuffled, so that a small allowance is tried on all kinds of them.
    sort_by(waiting_,
            [&](const proposal& own) { return sort_key(scramble(own.end), rank_of(own)); });
  }

  void admit() {
    waiting_.erase(std::remove_if(waiting_.begin(), waiting_.end(),
                                  [&](proposal& each) { return is_dealt_with(each); }),
                   waiting_.end());
  }

  bool is_dealt_with(proposal& next) {
    const end_id end = ground_.id(next.end);
    end_state& own = ends_[next.end];
    if (ground_.is_flat(end)) {
      return true;
    }
    const double behind = next.start.depth - rival(next.end);
    const bool leads = behind < -ground_.scales(end).resolution;
    if (own.searches > 0 && (leads || running_.size() >= tuning::searches_to_fill_lanes)) {
      return false;
    }
    if (leads && next.is_trusted) {
      note_found(next.end, next.start);
      return true;
    }
    if (!leads) {
      if (next.payer == nullptr || next.payer->is_spent() ||
          behind > next.margin * ground_.width(end) ||
          !(next.start.is_on_ridge || next.follows_jumps || is_new(next.end, next.start.at))) {
        return true;
      }
      if (!next.payer->has_credit()) {
        return false;
      }
      next.payer->open();
    }
    ++own.searches;
    own.tried.push_back(next.start.at);
    account* const payer = leads ? nullptr : next.payer;
    std::vector<std::size_t> axes = ground_.free_axes(end, next.start.at);
    if (next.follows_jumps) {
      running_.push_back({next.end,
                          evolution<spot>({next.start.at, next.start.depth}, std::move(axes),
                                          4 * ground_.scales(end).resolution,
                                          scramble(next.end) + scramble(own.tried.size())),
                          payer});
    } else if (next.start.is_on_ridge) {
      // A simplex is slow in many dimensions, so there it leaves the bounds to the descent.
      const auto stays = [&](std::size_t i) { return is_at_bound(next.start.at[i]); };
      const auto moving =
          axes.size() - static_cast<std::size_t>(std::count_if(axes.begin(), axes.end(), stays));
      if (axes.size() > tuning::few_axes / 2 && moving > 0) {
        axes.erase(std::remove_if(axes.begin(), axes.end(), stays), axes.end());
      }
      running_.push_back({next.end,
                          simplex_search<spot>({next.start.at, next.start.depth}, std::move(axes),
                                               ground_.scales(end).resolution),
                          payer});
    } else {
      running_.push_back(
          {next.end, descent(std::move(next.start), axes, ground_.scales(end)), payer});
    }
    return true;
  }

  void advance() {
    struct turn {
      std::size_t end;
      task* own;
    };
    std::vector<turn> turns;
    for (task& each : running_) {
      if (!std::visit([](const auto& search) { return search.is_done(); }, each.search)) {
        turns.push_back({each.end, &each});
      }
    }
    sort_by_output(turns);
    ground_.land().in_batches(
        turns.size(),
        [&](std::size_t k, auto request) {
          task& own = *turns[k].own;
          const end_id end = ground_.id(own.end);
          const auto ask = [&](const fractions& at) {
            request(end, at);
            ++own.cost;
          };
          std::visit([&](auto& search) { search.ask(ask); }, own.search);
        },
        [&](std::size_t k, auto next) {
          task& own = *turns[k].own;
          const end_id end = ground_.id(own.end);
          const auto depth = [&] { return ground_.depth(end, next()); };
          std::visit([&](auto& search) { search.tell(depth, rival(own.end)); }, own.search);
        });
  }

  // A descent also ends where it meets a better one.
  bool retires(const task& own) {
    const spot& here =
        std::visit([](const auto& search) -> const spot& { return search.here(); }, own.search);
    const bool is_done =
        std::visit([](const auto& search) { return search.is_done(); }, own.search);
    const bool has_met = own.search.index() == 0 && here.depth >= rival(own.end) &&
                         distance_between(here.at, best(own.end)->at) < apart_ / 4;
    if (!is_done && !has_met) {
      return false;
    }
    if (own.payer != nullptr) {
      const std::vector<spot>& known = found(own.end);
      const double gain = rival(own.end) - here.depth;
      const bool is_news = -gain < tuning::with_axes(ground_.axes()).margin &&
                           std::all_of(known.begin(), known.end(), [&](const spot& each) {
                             return std::abs(each.depth - here.depth) > tuning::distinct_gain &&
                                    are_apart(each.at, here.at);
                           });
      own.payer->close(own.cost, gain, is_news);
    }
    if (!has_met) {
      note_found(own.end, here);
    }
    --ends_[own.end].searches;
    return true;
  }

  void note_found(std::size_t e, const spot& here) {
    std::vector<spot>& all = ends_[e].found;
    all.insert(std::upper_bound(all.begin(), all.end(), here,
                                [](const spot& a, const spot& b) { return a.depth < b.depth; }),
               here);
  }

  const relief<T>& ground_;
  double apart_;
  std::vector<end_state> ends_;
  std::vector<proposal> waiting_;
  std::list<task> running_;
};

} // namespace odeint_fuzzy::detail
