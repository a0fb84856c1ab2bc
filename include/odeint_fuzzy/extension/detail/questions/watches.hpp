#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <stdexcept>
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
      : settings(given),
        space_(space),
        group_(group),
        source_(source),
        tallies_(group.count),
        ends_(group.count),
        rows_(group.count) {}

  Tally& tally(std::size_t lane) { return tallies_[lane]; }
  T value_at_end(std::size_t lane, const Time& t) { return g_(lane, group_.row(lane), t); }

  void take_up(const model_record<T, Time>& model) override {
    if (&model != std::exchange(model_, &model)) {
      g_ = source_(model);
      g_.bind(space_, group_);
    }
  }

  void begin(bool is_repeat) override {
    (is_repeat ? tallies_ : before_) = is_repeat ? before_ : tallies_;
    has_ended_ = false;
    ends_.clear();
  }

  Time note(const step_view<T, Time>& step) override {
    if (step.from == step.to || (window && !window->rule.is_before(window->from, step.to))) {
      return step.to;
    }
    const Time end = window ? window->rule.earlier(window->to, step.to) : step.to;
    const Time from = window ? window->rule.later(window->from, step.from) : step.from;
    open_lanes_.clear();
    for (std::size_t lane = 0; lane < group_.count; ++lane) {
      if (!tallies_[lane].is_done()) {
        open_lanes_.push_back(lane);
      }
    }
    if (settings.trusts_step_ends) {
      take_whole(step, from, end);
    }
    sample_finely(step, from, end);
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
  auto signal_of(std::size_t lane, const step_view<T, Time>& step) {
    return [this, lane, &step](const Time& t) { return g_(lane, step.row_at(lane, t), t); };
  }

  // Leaves those lanes open whose outline of the step does not tell enough.
  void take_whole(const step_view<T, Time>& step, const Time& from, const Time& to) {
    if (ends_.is_empty()) {
      add_ends(step, from);
    } else if (steps_to_skip_-- > 0 && ends_.is_near(to, settings.spacing)) {
      return open_lanes_.clear();
    }
    add_ends(step, to);
    told least = told::far_ahead;
    auto open = open_lanes_.begin();
    for (const std::size_t lane : open_lanes_) {
      const step_outline<T, Time> outline = ends_.outline(lane);
      const told own = outline.changes()
                           ? tallies_[lane].take_whole(signal_of(lane, step), outline, settings)
                           : told::too_little;
      least = (std::min)(least, own);
      if (own == told::too_little) {
        *open++ = lane;
      }
    }
    open_lanes_.erase(open, open_lanes_.end());
    steps_to_skip_ = least == told::far_ahead ? 3 : 0;
  }

  void add_ends(const step_view<T, Time>& step, const Time& t) {
    // All rows first, as the processor would stall on one that it has just written.
    for (const std::size_t lane : open_lanes_) {
      rows_[lane] = step.row_at(lane, t);
    }
    ends_.step_to(t);
    for (const std::size_t lane : open_lanes_) {
      try {
        ends_.add(lane, g_(lane, rows_[lane], t));
      } catch (const std::domain_error&) {
        // The tally may be done before g is undefined. If not, it throws as it samples the step.
        ends_.add(lane, std::numeric_limits<T>::quiet_NaN());
      }
    }
  }

  // The lanes go through a step piece by piece, as they then ask for the same times.
  void sample_finely(const step_view<T, Time>& step, Time t, const Time& end) {
    while (!open_lanes_.empty()) {
      const Time next = next_time(t, end, Time(3 * settings.spacing));
      for (const std::size_t lane : open_lanes_) {
        if (!tallies_[lane].is_done()) {
          tallies_[lane].note(signal_of(lane, step), t, next, settings);
        }
      }
      if (std::exchange(t, next) == next || next == end) {
        return;
      }
    }
  }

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
  // Since the start of the stretch.
  step_ends<T, Time, Tally::ends_needed> ends_;
  int steps_to_skip_ = 0;
  // Those that have yet to take in this step, and their rows at its end.
  std::vector<std::size_t> open_lanes_;
  std::vector<const T*> rows_;
  // The stretch is to end; and so is the window.
  bool has_ended_ = false, is_over_ = false;
};

// Writes the values of a quantity at some of `times` into the rows, from place `first` on.
// At the time of an edit that is the value before it, but at the run's start the one after.
template <class T, class Time>
class output_watch final : public step_watch<T, Time> {
public:
  output_watch(const input_space<T>& space, const cohort<T>& group, row_quantity<T, Time> g,
               std::size_t quantities, const std::vector<Time>& times, const time_rule<Time>& rule,
               std::size_t first)
      : group_(group),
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
    g_.bind(space, group);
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
        g_.write(lane, row_of(lane), times_[next_],
                 group_.row(lane) + first_ + column - span.first);
      }
    }
    ++next_;
  }

  const cohort<T>& group_;
  row_quantity<T, Time> g_;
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
