#pragma once

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/propagator.hpp>

namespace odeint_fuzzy::detail {

// The largest value of quantity(row, t, parameters) along one trajectory, and its first time. The
// nodes are the steps, and more where the quantity rises between two. Each local maximum among them
// is refined by Brent's method, on partial steps from the node before.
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
    for (const auto& each : log.legs()) {
      if (each.edit() || each.changes_parameters ||
          (!nodes_.empty() && (each.spacing() < 0) != is_backwards_)) {
        refine_all();
      }
      parameters_ = each.parameters;
      // What stood before an edit at the very start was never part of the run.
      if (!each.edit()) {
        is_backwards_ = each.spacing() < 0;
        spacing_ = (std::min<Time>)(absolute(each.spacing()) / 2, length / 512);
        note(each.start());
      }
      mover.follow(flow_, one_, each, length / 64, watch);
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
    // Where its row begins in rows_.
    std::size_t row = 0;
    // Of the samples on the way to it.
    Time spacing = 0;
  };

  T* row() const { return one_.all.row(one_.first); }

  node node_at(const Time& t) {
    rows_.insert(rows_.end(), row(), row() + components_);
    return {t, quantity_(row(), t, parameters_), rows_.size() - components_, spacing_};
  }

  // A time that comes again begins a repeat.
  void note(const Time& t) {
    const Time spacing = nodes_.empty() || nodes_.back().t != t ? spacing_ : nodes_.back().spacing;
    while (!nodes_.empty() && (is_backwards_ ? nodes_.back().t <= t : nodes_.back().t >= t)) {
      nodes_.pop_back();
    }
    nodes_.push_back(node_at(t));
    nodes_.back().spacing = spacing;
  }

  // Sets the row to the state at t.
  void step_from(const node& from, const Time& t) {
    std::copy_n(rows_.data() + from.row, components_, row());
    one_.all.next_step(one_.first) =
        Flow::keeps_a_history ? T(0) : static_cast<T>(2 * absolute<Time>(t - from.t));
    if (t != from.t) {
      flow_.cross(one_, {from.t, t, t - from.t}, {});
    }
  }

  // The steps know nothing of the quantity. So it is sampled on the chord between two nodes, which
  // costs no step, and a hump there becomes a node.
  void add_humps() {
    const auto [least, most] =
        std::minmax_element(nodes_.begin(), nodes_.end(),
                            [](const node& a, const node& b) { return a.value < b.value; });
    const T lowest = least->value;
    T highest = most->value;
    std::vector<node> ahead(nodes_.rbegin(), nodes_.rend() - 1);
    nodes_.resize(1);
    while (!ahead.empty()) {
      const node from = nodes_.back();
      const node to = ahead.back();
      const node hump = highest_between(from, to);
      const T rise = hump.value - (std::max)(from.value, to.value);
      if (rise > (std::max<T>)(highest - lowest, absolute(highest) / 100) / 100 &&
          hump.value + 4 * rise >= highest) {
        step_from(from, hump.t);
        ahead.push_back(node_at(hump.t));
        ahead.back().spacing = to.spacing;
        highest = (std::max)(highest, ahead.back().value);
      } else {
        nodes_.push_back(to);
        ahead.pop_back();
      }
    }
  }

  node highest_between(const node& from, const node& to) {
    node best = from;
    const Time length = absolute<Time>(to.t - from.t);
    const auto count = static_cast<std::size_t>(length / to.spacing + Time(0.5));
    for (std::size_t n = 0; n < count; ++n) {
      // Uneven, so that a period cannot hide between them.
      const Time jitter = static_cast<Time>(scramble(n + from.row + 1) % 64) / 128;
      const Time share = (static_cast<Time>(n) + Time(0.25) + jitter) / static_cast<Time>(count);
      for (std::size_t k = 0; k < components_; ++k) {
        row()[k] = interpolate(rows_[from.row + k], rows_[to.row + k], static_cast<T>(share));
      }
      const Time t = interpolate(from.t, to.t, share);
      try {
        const T value = quantity_(row(), t, parameters_);
        best = value > best.value ? node{t, value} : best;
      } catch (const std::domain_error&) {
        // The chord has left the quantity's domain, which the trajectory need not.
      }
    }
    return best;
  }

  void consider(const node& found) {
    if (!has_peak_ || found.value > peak_.value + tolerance_ * absolute(peak_.value)) {
      peak_ = found;
      has_peak_ = true;
    }
  }

  // The nodes since the last edit.
  void refine_all() {
    if (nodes_.empty()) {
      return;
    }
    add_humps();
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
    std::copy_n(rows_.data() + nodes_.back().row, components_, row());
    one_.all.next_step(one_.first) = 0;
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
      step_from(nodes_[n], t);
      return -static_cast<Time>(quantity_(row(), t, parameters_));
    };
    // Where the quantity falls away from the higher node, the maximum is that node.
    const bool is_first = nodes_[n].value >= nodes_[n + 1].value;
    const node& higher = nodes_[is_first ? n : n + 1];
    const Time beside = time_at(is_first ? Time(1e-5) : Time(1 - 1e-5));
    step_from(higher, beside);
    if (quantity_(row(), beside, parameters_) <= higher.value) {
      return higher;
    }
    std::uintmax_t rounds = 100;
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
  // Of the leg in hand.
  parameter_record parameters_;
  Time spacing_ = 0;
  bool is_backwards_ = false;
  node peak_{};
  bool has_peak_ = false;
};

} // namespace odeint_fuzzy::detail
