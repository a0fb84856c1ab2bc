#pragma once

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/propagator.hpp>

namespace odeint_fuzzy::detail {

// The largest value of quantity(row, t) along one trajectory, and its first time. Each local
// maximum among the steps is refined by Brent's method, on partial steps from the node before.
template <class T, class Time, class Flow, class Quantity>
class peak_finder {
public:
  peak_finder(Flow& flow, const cohort<T>& one, std::size_t components, Quantity quantity,
              double tolerance)
      : flow_(flow),
        one_(one),
        components_(components),
        quantity_(std::move(quantity)),
        tolerance_(static_cast<T>(tolerance)) {}

  // Leaves the two in the row's derived columns.
  template <class Propagator>
  void run(const Propagator& mover, const run_log<T, Time>& log) {
    Time length = 0;
    for (const auto& each : log.legs()) {
      length += absolute<Time>(each.end() - each.start());
    }
    const step_watch<Time> watch = [&](const Time& t) { note(t); };
    // What stood before an edit at the very start was never part of the run.
    for (auto each = log.legs().begin(); each != log.legs().end(); ++each) {
      if (!each->edit() && nodes_.empty()) {
        note(each->start());
      } else if (each->edit()) {
        refine_all();
      }
      mover.follow(flow_, one_, *each, length / 64, watch);
    }
    if (nodes_.empty()) {
      note(log.legs().back().start());
    }
    refine_all();
    row()[components_] = peak_.value;
    row()[components_ + 1] = static_cast<T>(peak_.t);
  }

private:
  struct node {
    Time t;
    T value;
  };

  T* row() const { return one_.all.row(one_.first); }

  void note(const Time& t) {
    nodes_.push_back({t, quantity_(row(), t)});
    rows_.insert(rows_.end(), row(), row() + components_);
  }

  void consider(const node& found) {
    if (!has_peak_ || found.value > peak_.value + tolerance_ * absolute(peak_.value)) {
      peak_ = found;
      has_peak_ = true;
    }
  }

  // The nodes since the last edit.
  void refine_all() {
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      const T before = nodes_[n == 0 ? n : n - 1].value;
      const T after = nodes_[(std::min)(n + 1, nodes_.size() - 1)].value;
      const T here = nodes_[n].value;
      if ((n > 0 && here <= before) || here < after ||
          (has_peak_ && here + 4 * (here - (std::min)(before, after)) < peak_.value)) {
        continue;
      }
      node best = nodes_[n];
      for (std::size_t from = n == 0 ? 0 : n - 1; from <= n && from + 1 < nodes_.size(); ++from) {
        const node found = search_after(from);
        best = found.value > best.value + 8 * epsilon<T>() * absolute(best.value) ? found : best;
      }
      consider(best);
    }
    if (!nodes_.empty()) {
      std::copy_n(rows_.data() + rows_.size() - components_, components_, row());
    }
    nodes_.clear();
    rows_.clear();
  }

  node search_after(std::size_t n) {
    const Time from = nodes_[n].t;
    const auto time_at = [&](const Time& share) {
      return interpolate(from, nodes_[n + 1].t, share);
    };
    const auto depth = [&](const Time& share) {
      const Time t = time_at(share);
      std::copy_n(rows_.data() + n * components_, components_, row());
      one_.all.stepper(one_.first).reset();
      one_.all.next_step(one_.first) = static_cast<T>(2 * absolute<Time>(t - from));
      if (t != from) {
        flow_.cross(one_, {from, t, t - from}, {});
      }
      return -static_cast<Time>(quantity_(row(), t));
    };
    // Where the quantity falls away from the higher node, the maximum is that node.
    const bool is_first = nodes_[n].value >= nodes_[n + 1].value;
    const node& higher = nodes_[is_first ? n : n + 1];
    if (-depth(is_first ? Time(1e-5) : Time(1 - 1e-5)) <= higher.value) {
      return higher;
    }
    std::uintmax_t rounds = 40;
    const auto [share, deepest] =
        boost::math::tools::brent_find_minima(depth, Time(0), Time(1), 20, rounds);
    return {time_at(share), static_cast<T>(-deepest)};
  }

  Flow& flow_;
  cohort<T> one_;
  std::size_t components_;
  Quantity quantity_;
  T tolerance_;
  std::vector<node> nodes_;
  std::vector<T> rows_;
  node peak_{};
  bool has_peak_ = false;
};

} // namespace odeint_fuzzy::detail
