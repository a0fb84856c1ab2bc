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

// Whether a step from `from` that ends at `end` has reached t. A user's time may lie a rounding
// beyond the event that it means.
template <class Time>
bool reaches(const Time& from, const Time& end, const Time& t) {
  const Time margin = 8 * epsilon<Time>() * absolute(end);
  return from < end ? t <= end + margin : t >= end - margin;
}

// Keeps a Tally for each lane, within a window or throughout.
template <class T, class Time, class Tally>
class tally_watch final : public step_watch<T, Time> {
public:
  // It gives the quantity with a model's parameters.
  using quantity_for = std::function<row_quantity<T, Time>(const model_record<T, Time>&)>;

  tally_settings<T, Time> settings;
  std::optional<std::pair<Time, Time>> window;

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
    const bool is_last = window && reaches(step.from, step.to, window->second);
    if (step.from == step.to ||
        (window && !is_last &&
         reaches(step.from - step.to + window->first, window->first, step.to))) {
      return step.to;
    }
    const auto [earlier, later] = std::minmax(step.from, step.to);
    const Time end = window ? std::clamp(window->second, earlier, later) : step.to;
    Time t = window ? std::clamp(window->first, earlier, later) : step.from;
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
    has_ended_ = is_last || std::all_of(tallies_.begin(), tallies_.end(),
                                        [](const Tally& each) { return each.is_done(); });
    return step.to;
  }

  bool has_ended() const override { return has_ended_; }

private:
  const input_space<T>& space_;
  const cohort<T>& group_;
  const quantity_for& source_;
  const model_record<T, Time>* model_ = nullptr;
  row_quantity<T, Time> g_;
  // Now, and at the start of the stretch.
  std::vector<Tally> tallies_, before_;
  bool has_ended_ = false;
};

// Writes the values of a quantity at some of `times` into the rows, from place `first` on.
template <class T, class Time>
class output_watch final : public step_watch<T, Time> {
public:
  output_watch(const input_space<T>& space, const cohort<T>& group, row_values<T, Time> g,
               std::size_t quantities, const std::vector<Time>& times, std::size_t first)
      : space_(space),
        group_(group),
        g_(std::move(g)),
        quantities_(quantities),
        times_(times),
        first_(first),
        next_(times.size()) {
    for (std::size_t lane = 0; lane < group.count; ++lane) {
      next_ = (std::min)(next_, group.span(lane).first / quantities);
      last_ = (std::max)(last_, group.span(lane).last / quantities);
    }
  }

  void begin(bool is_repeat) override {
    (is_repeat ? next_ : before_) = is_repeat ? before_ : next_;
  }

  Time note(const step_view<T, Time>& step) override {
    const auto [earlier, later] = std::minmax(step.from, step.to);
    for (; next_ < last_ && earlier < later && reaches(step.from, step.to, times_[next_]);
         ++next_) {
      const Time t = std::clamp(times_[next_], earlier, later);
      const std::size_t column = next_ * quantities_;
      for (std::size_t lane = 0; lane < group_.count; ++lane) {
        if (const column_span& span = group_.span(lane); span.holds({column, column + 1})) {
          g_(space_, step.row_at(lane, t), group_.point(lane), times_[next_],
             group_.row(lane) + first_ + column - span.first);
        }
      }
    }
    return step.to;
  }

  bool has_ended() const override { return next_ == last_; }

private:
  const input_space<T>& space_;
  const cohort<T>& group_;
  row_values<T, Time> g_;
  std::size_t quantities_;
  const std::vector<Time>& times_;
  std::size_t first_, next_, last_ = 0, before_ = 0;
};

ODEINT_FUZZY_INSTANCE(class output_watch<double, double>)
ODEINT_FUZZY_INSTANCE(class tally_watch<double, double, peak_tally<double, double>>)
ODEINT_FUZZY_INSTANCE(class tally_watch<double, double, integral_tally<double, double>>)
ODEINT_FUZZY_INSTANCE(class tally_watch<double, double, arrival_tally<double, double>>)

} // namespace odeint_fuzzy::detail
