#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/flow.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/signal.hpp>

namespace odeint_fuzzy::detail {

// The largest of the points of a signal, and its first time. A later hump must be higher by more
// than the tolerance.
template <class T, class Time>
class peak_so_far {
public:
  signal_point<T, Time> best{0, std::numeric_limits<T>::lowest()};

  void include(const signal_point<T, Time>& next, const T& tolerance) {
    const T least_gain = (is_climbing_ ? 8 * epsilon<T>() : tolerance) * absolute(next.value);
    const bool is_level = is_climbing_ && absolute<T>(next.value - best.value) <= least_gain;
    is_climbing_ = is_level || next.value - least_gain > best.value;
    best = is_climbing_ && !is_level ? next : best;
  }

private:
  bool is_climbing_ = false;
};

// Follows the peak of a quantity along each trajectory of a cohort.
template <class T, class Time>
class peak_watch final : public step_watch<T, Time> {
public:
  // It gives the quantity with a model's parameters.
  using quantity_for = std::function<row_quantity<T, Time>(const model_record<T, Time>&)>;

  // The quantity is sampled at least this often.
  Time spacing = 0;

  peak_watch(const input_space<T>& space, const cohort<T>& group, const quantity_for& source,
             double tolerance)
      : space_(space),
        group_(group),
        source_(source),
        tolerance_(static_cast<T>(tolerance)),
        peaks_(group.count),
        trusted_(group.count) {}

  void take_up(const model_record<T, Time>& model) override {
    if (&model != std::exchange(model_, &model)) {
      g_ = source_(model);
    }
  }

  void begin(bool is_repeat) override {
    (is_repeat ? peaks_ : before_) = is_repeat ? before_ : peaks_;
  }

  Time note(const step_view<T, Time>& step) override {
    for (std::size_t lane = 0; lane < group_.count; ++lane) {
      reader own{*this, step, lane};
      const signal_point<T, Time> first{step.from, own.value_at(step.from)};
      own.read(first);
      signal_scan<T, Time, reader>(own, spacing, tolerance_, trusted_[lane]).run(first, step.to);
    }
    return step.to;
  }

  // With the rows at the end of the run, which may have come by an edit.
  signal_point<T, Time> finish(std::size_t lane, const Time& t) {
    peaks_[lane].include({t, g_(space_, group_.row(lane), group_.point(lane), t)}, tolerance_);
    return peaks_[lane].best;
  }

private:
  struct reader {
    peak_watch& watch;
    const step_view<T, Time>& step;
    std::size_t lane;

    T value_at(const Time& t) const {
      return watch.g_(watch.space_, step.row_at(lane, t), watch.group_.point(lane), t);
    }
    T level() const { return watch.peaks_[lane].best.value; }
    static bool wants(const T& sign, const T& /*known*/) { return sign > 0; }
    bool read(const signal_point<T, Time>& next) const {
      watch.peaks_[lane].include(next, watch.tolerance_);
      return true;
    }
  };

  const input_space<T>& space_;
  const cohort<T>& group_;
  const quantity_for& source_;
  const model_record<T, Time>* model_ = nullptr;
  row_quantity<T, Time> g_;
  T tolerance_;
  // Now, and at the start of the stretch.
  std::vector<peak_so_far<T, Time>> peaks_, before_;
  std::vector<Time> trusted_;
};

} // namespace odeint_fuzzy::detail
