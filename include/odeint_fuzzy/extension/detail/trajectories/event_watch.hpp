#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <stdexcept>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/cohort_events.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/signal.hpp>

namespace odeint_fuzzy::detail {

// Finds where the g of an event rises through zero within a cohort's steps. It ends a stretch at
// the first rise in any lane, and shows another watch the steps up to there.
template <class T, class Time>
class event_watch final : public step_watch<T, Time> {
public:
  cohort_events<T, Time> events;

  explicit event_watch(const input_space<T>& space)
      : events(space), components_(space.components()) {}

  // Returns what the flow is to show its steps, or null. Each g is sampled at least once between
  // two of the leg's outputs.
  step_watch<T, Time>* attach(const cohort<T>& group, const leg<T, Time>& part,
                              step_watch<T, Time>* other) {
    events.attach(group, part, other);
    model_ = part.model.get();
    other_ = other;
    trusted_.assign(group.count * events.size(), 0);
    rises_.clear();
    return model_->has_crossings() ? this : other;
  }

  void begin(bool is_repeat) override {
    rises_.clear();
    if (other_ != nullptr) {
      other_->begin(is_repeat);
    }
  }

  Time note(const step_view<T, Time>& step) override {
    const Time end = (this->*model_->find_rises)(step);
    return other_ != nullptr ? other_->note({step.from, end, step.row_at}) : end;
  }

  // Returns the time of the first, or the end of the step.
  Time find_rises(const step_view<T, Time>& step) {
    const time_rule<Time>& rule = events.rule();
    Time end = step.to;
    Time defined_until = end;
    std::exception_ptr error;
    for_each_crossing([&](std::size_t lane, std::size_t event) {
      rise_reader reader{events, step, lane, event};
      reader.last = {step.from, reader.value_at(step.from)};
      rearm_if_halted(reader);
      try {
        if (rests_at_its_level(reader) ||
            !scan_for_crossing<T>(reader, step.to, events.spacing(),
                                  trusted_[lane * events.size() + event])) {
          rises_.push_back({lane, event, reader.last.t});
          // Only the first needs locating.
          end = rule.is_before(reader.last.t, end) ? reader.rise_before(end) : end;
        }
      } catch (const std::domain_error&) {
        if (!error || rule.is_before(reader.last.t, defined_until)) {
          error = std::current_exception();
          defined_until = reader.last.t;
        }
      }
    });
    // A g need not be defined beyond another's rise.
    if (error && rule.is_before(defined_until, end)) {
      std::rethrow_exception(error);
    }
    if (rises_.size() > 1) {
      // Rises a rounding apart are at one time, and so go in the order written.
      end = rule.earlier(rule.moved(end, time_rule<Time>().rounding(end)), step.to);
    }
    // Those that were not yet armed for this rise will be found again.
    rises_.erase(
        std::remove_if(rises_.begin(), rises_.end(),
                       [&](const rise& each) { return rule.is_before(end, each.armed_at); }),
        rises_.end());
    for (rise& each : rises_) {
      look_back(each, {events, step, each.lane, each.event}, end);
    }
    return end;
  }

  bool has_ended() const override {
    return !rises_.empty() || (other_ != nullptr && other_->has_ended());
  }

  // With the rows at the end of a stretch.
  void make_rises(const Time& t) {
    for (std::size_t lane = 0; !rises_.empty() && lane < events.group().count; ++lane) {
      risen_.clear();
      const rise* last = nullptr;
      for (const rise& each : rises_) {
        if (each.lane == lane && events.g_of(each.event, lane, t) > 0) {
          risen_.push_back(each.event);
          events.memory_of(lane, each.event).approach = static_cast<double>(each.approach);
          last = &each;
        }
      }
      if (events.make_risen(risen_, lane, t) == 1) {
        std::copy(last->resting_row.begin(), last->resting_row.end(), events.group().row(lane));
      }
    }
    rises_.clear();
  }

private:
  using point = signal_point<T, Time>;

  struct rise {
    std::size_t lane, event;
    Time armed_at;
    T approach = 0;
    // For a stop: the state at which g is zero, or as little above as can be.
    std::vector<T> resting_row = {};
  };

  struct rise_reader {
    cohort_events<T, Time>& events;
    const step_view<T, Time>& step;
    std::size_t lane, event;
    point last = {}, risen = {};

    T value_at(const Time& t) const {
      return events.g_on(step.row_at(lane, t), event, lane, events.time_for_g(t));
    }
    static T level() { return 0; }
    static bool wants(const T& sign, const T& known) { return sign > 0 ? known <= 0 : known > 0; }
    bool read(const point& next) {
      if (last.value > next.value && events.rule().coincide(last.t, next.t) &&
          events.has_bounced(last.value, next.value, step.row_at(lane, next.t), event, lane,
                             events.time_for_g(next.t))) {
        last = risen = next;
        return false;
      }
      const bool rises = last.value <= 0 && next.value > 0;
      (rises ? risen : last) = next;
      return !rises;
    }

    // After a scan that has found a rise: its time, or `end` if it comes later.
    Time rise_before(const Time& end) {
      if (events.rule().is_before(end, risen.t)) {
        risen = {end, value_at(end)};
      }
      if (last.t == risen.t || !(risen.value > 0)) {
        return last.t == risen.t ? last.t : end;
      }
      return locate(
          last, risen, [&](const Time& s) { return value_at(s); },
          [](const T& g) { return g > 0; });
    }
  };

  void look_back(rise& found, const rise_reader& reader, const Time& end) const {
    const Time& from = reader.step.from;
    const T g = reader.value_at(end);
    if (events[found.event].edit && g > 0) {
      const Time delta = (reader.step.to - from) / 1024;
      const Time other = absolute<Time>(end - from) > absolute(delta) ? end - delta : end + delta;
      // Across a jump from above there is no slope to be halted.
      const T there = reader.value_at(other);
      const bool has_slope = other != end && (there < g) == events.rule().is_before(other, end);
      found.approach = has_slope ? absolute<T>((g - there) / static_cast<T>(end - other)) : T(0);
    }
    Time back = time_rule<Time>(from, 0).rounding(end);
    for (int n = 0; n < 6 && events[found.event].stops && g > 0 && found.resting_row.empty();
         ++n, back *= 4) {
      const Time before = events.rule().later(events.rule().moved(end, -back), from);
      if (reader.value_at(before) <= 0) {
        const T* const row = reader.step.row_at(found.lane, before);
        found.resting_row = row_at_level({row, row + components_}, reader, end);
      }
    }
  }

  // Between the row `below` the level of a stop and the one at `end`, a few roundings on. So that a
  // stopped trajectory has reached its level, and not passed it if that can be helped.
  std::vector<T> row_at_level(std::vector<T> below, const rise_reader& reader,
                              const Time& end) const {
    const T* const row = reader.step.row_at(reader.lane, end);
    std::vector<T> above(row, row + components_);
    std::vector<T> middle = below;
    for (int halvings = 0; halvings < 16; ++halvings) {
      const T g =
          reader.events.g_on(middle.data(), reader.event, reader.lane, events.time_for_g(end));
      if (g == 0) {
        return middle;
      }
      (g > 0 ? above : below) = middle;
      std::transform(
          below.begin(), below.end(), above.begin(), middle.begin(), [](const T& a, const T& b) {
            return (a < 0 && b > 0) || (a > 0 && b < 0) ? T(0) : interpolate(a, b, T(0.5));
          });
    }
    return above;
  }

  // Whether the g of a stop starts a mere rounding above zero, where an earlier run has left it.
  bool rests_at_its_level(rise_reader& reader) const {
    using std::sqrt;
    const point& first = reader.last;
    if (!events[reader.event].stops || !(first.value > 0)) {
      return false;
    }
    const time_rule<Time>& rule = events.rule();
    const Time soon = rule.moved(first.t, static_cast<Time>(sqrt(epsilon<T>())) * events.spacing());
    reader.risen = first;
    return 2 * first.value <= reader.value_at(rule.earlier(soon, reader.step.to));
  }

  // An edit is made a rounding past zero. If it has halted the rise, as when a ball no longer
  // bounces, g would never be armed again, and the ball would fall through the floor.
  void rearm_if_halted(rise_reader& reader) const {
    if (reader.event >= events.group().course_of(reader.lane).events.size()) {
      return;
    }
    event_memory& memory = events.memory_of(reader.lane, reader.event);
    const Time& from = reader.step.from;
    const double moment = events.moment(memory.time);
    const Time soon = static_cast<Time>(memory.time + moment);
    if (memory.approach > 0 && soon <= reader.step.to) {
      const auto least_rise = static_cast<T>((memory.rest > 0 ? 0.5 : 1e-4) * moment *
                                             std::exchange(memory.approach, 0));
      const T here = reader.last.value;
      if (here > 0 && here < least_rise && reader.value_at((std::max)(soon, from)) < least_rise) {
        memory.rest =
            (memory.rest + static_cast<double>(here)) * (1 + 4 * static_cast<double>(epsilon<T>()));
        memory.has_halted = true;
        reader.last.value = reader.value_at(from);
      }
    }
  }

  template <class Visitor>
  void for_each_crossing(Visitor visit) {
    const cohort<T>& group = events.group();
    for (std::size_t lane = 0; lane < group.count; ++lane) {
      for (std::size_t event = 0; event < events.size() && !group.course_of(lane).is_stopped;
           ++event) {
        if (events[event].g) {
          visit(lane, event);
        }
      }
    }
  }

  std::size_t components_;
  const model_record<T, Time>* model_ = nullptr;
  step_watch<T, Time>* other_ = nullptr;
  std::vector<Time> trusted_;
  std::vector<rise> rises_;
  std::vector<std::size_t> risen_;
};

ODEINT_FUZZY_INSTANCE(class event_watch<double, double>)

} // namespace odeint_fuzzy::detail
