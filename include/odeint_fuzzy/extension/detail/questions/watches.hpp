#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/questions/tallies.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/flow.hpp>
#include <odeint_fuzzy/number/detail/compiled_part.hpp>

// Measuring a user's quantity along the trajectories of a cohort.
namespace odeint_fuzzy::detail {

// Keeps a Tally for each lane, within a window or throughout. Of an edit at either end of the
// window, it sees the inner side.
template <class T, class Time, class Tally>
class tally_watch final : public step_watch<T, Time> {
public:
  // It gives the quantity with a model's parameters.
  using quantity_for = std::function<row_quantity<T, Time>(const model_record<T, Time>&)>;

  tally_settings<T, Time> settings;
  struct span {
    time_rule<Time> rule;
    Time from, to;
  };
  std::optional<span> window;

  tally_watch(const input_space<T>& space, const cohort<T>& group, const quantity_for& source,
              const tally_settings<T, Time>& given)
      : settings(given), space_(space), group_(group), source_(source), tallies_(group.count) {}

  Tally& tally(std::size_t lane) { return tallies_[lane]; }
  T value_at_end(std::size_t lane, const Time& t) {
    return g_(space_, group_.row(lane), group_.point(lane), t);
  }

  void take_up(const model_record<T, Time>& model) override {
    if (&model != std::exchange(model_, &model)) {
      g_ = source_(model);
    }
  }

  void begin(bool is_repeat) override {
    (is_repeat ? tallies_ : before_) = is_repeat ? before_ : tallies_;
    has_ended_ = false;
  }

  // The lanes go through a step piece by piece, as they then ask for the same times.
  Time note(const step_view<T, Time>& step) override {
    if (step.from == step.to || (window && !window->rule.is_before(window->from, step.to))) {
      return step.to;
    }
    const Time end = window ? window->rule.earlier(window->to, step.to) : step.to;
    Time t = window ? window->rule.later(window->from, step.from) : step.from;
    do {
      const Time next = next_time(t, end, Time(3 * settings.spacing));
      for (std::size_t lane = 0; lane < group_.count; ++lane) {
        if (!tallies_[lane].is_done()) {
          tallies_[lane].note(
              [&](const Time& s) {
                return g_(space_, step.row_at(lane, s), group_.point(lane), s);
              },
              t, next, settings);
        }
      }
      t = next == t ? end : next;
    } while (t != end);
    is_over_ = window && end == window->to;
    has_ended_ = is_over_ || (is_past_the_start(end) && has_lane_to_stop());
    return step.to;
  }

  // A trajectory ends with its answer, as it may blow up or leave the system's domain after that.
  void end_stretch() override {
    if (has_ended_ && !is_over_) {
      for (std::size_t lane = 0; lane < group_.count; ++lane) {
        group_.course_of(lane).is_stopped |= tallies_[lane].is_done();
      }
      has_ended_ = std::all_of(tallies_.begin(), tallies_.end(),
                               [](const Tally& each) { return each.is_done(); });
    }
  }

  void before_edit(std::size_t lane, const Time& t) override {
    if (window && !is_past_the_start(t)) {
      tallies_[lane] = {};
    } else if (window && window->rule.coincide(t, window->to)) {
      has_ended_ = true;
    }
  }

  bool has_ended() const override { return has_ended_; }

private:
  bool has_lane_to_stop() const {
    for (std::size_t lane = 0; lane < group_.count; ++lane) {
      if (tallies_[lane].is_done() && !group_.course_of(lane).is_stopped) {
        return true;
      }
    }
    return false;
  }

  bool is_past_the_start(const Time& t) const {
    return !window || window->rule.is_before(window->rule.just_after(window->from), t);
  }

  const input_space<T>& space_;
  const cohort<T>& group_;
  const quantity_for& source_;
  const model_record<T, Time>* model_ = nullptr;
  row_quantity<T, Time> g_;
  // Now, and at the start of the stretch.
  std::vector<Tally> tallies_, before_;
  // The stretch is to end; and so is the window.
  bool has_ended_ = false, is_over_ = false;
};

// Writes the values of a quantity at some of `times` into the rows, from place `first` on.
// At the time of an edit that is the value before it, but at the run's start the one after.
template <class T, class Time>
class output_watch final : public step_watch<T, Time> {
public:
  output_watch(const input_space<T>& space, const cohort<T>& group, row_values<T, Time> g,
               std::size_t quantities, const std::vector<Time>& times, const time_rule<Time>& rule,
               std::size_t first)
      : space_(space),
        group_(group),
        g_(std::move(g)),
        quantities_(quantities),
        times_(times),
        rule_(rule),
        first_(first),
        next_(times.size()) {
    for (std::size_t lane = 0; lane < group.count; ++lane) {
      next_ = (std::min)(next_, group.span(lane).first / quantities);
      last_ = (std::max)(last_, group.span(lane).last / quantities);
    }
    first_output_ = next_;
  }

  void begin(bool is_repeat) override {
    (is_repeat ? next_ : before_) = is_repeat ? before_ : next_;
  }

  Time note(const step_view<T, Time>& step) override {
    has_left_the_start_ = !rule_.coincide(rule_.start(), step.to);
    while (next_ < last_ && step.from != step.to && !rule_.is_before(step.to, times_[next_])) {
      const Time t = rule_.later(step.from, times_[next_]);
      write_next([&](std::size_t lane) { return step.row_at(lane, t); });
    }
    return step.to;
  }

  void before_edit(std::size_t /*lane*/, const Time& t) override {
    if (rule_.coincide(rule_.start(), t)) {
      next_ = first_output_;
      return;
    }
    while (next_ < last_ && rule_.coincide(times_[next_], t)) {
      write_next([&](std::size_t lane) { return group_.row(lane); });
    }
  }

  bool has_ended() const override { return next_ == last_ && has_left_the_start_; }

private:
  template <class RowOf>
  void write_next(RowOf row_of) {
    const std::size_t column = next_ * quantities_;
    for (std::size_t lane = 0; lane < group_.count; ++lane) {
      if (const column_span& span = group_.span(lane); span.holds({column, column + 1})) {
        g_(space_, row_of(lane), group_.point(lane), times_[next_],
           group_.row(lane) + first_ + column - span.first);
      }
    }
    ++next_;
  }

  const input_space<T>& space_;
  const cohort<T>& group_;
  row_values<T, Time> g_;
  std::size_t quantities_;
  const std::vector<Time>& times_;
  time_rule<Time> rule_;
  std::size_t first_, next_, first_output_ = 0, last_ = 0, before_ = 0;
  // No edit at the start can come any more.
  bool has_left_the_start_ = false;
};

ODEINT_FUZZY_INSTANCE(class output_watch<double, double>)
ODEINT_FUZZY_INSTANCE(class tally_watch<double, double, peak_tally<double, double>>)
ODEINT_FUZZY_INSTANCE(class tally_watch<double, double, integral_tally<double, double>>)
ODEINT_FUZZY_INSTANCE(class tally_watch<double, double, arrival_tally<double, double>>)

} // namespace odeint_fuzzy::detail
