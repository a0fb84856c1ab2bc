#pragma once

#include <algorithm>
#include <any>
#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/absolute_errors.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/flow.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/inner_access.hpp>
#include <odeint_fuzzy/stepper/adaptive_bdf_glm.hpp>
#include <odeint_fuzzy/stepper/detail/run/stock_stepper.hpp>

// The flows of a stepper that the user has named.
namespace odeint_fuzzy::detail {

template <class Stepper>
inline constexpr bool is_implicit = false;
template <class... Parameters>
inline constexpr bool is_implicit<adaptive_bdf_glm<Parameters...>> = true;

// Shows a watch the step from `start` to x, where within(t, y) sets y to the state at t. If the
// watch ends the stretch, x becomes the state there. Returns x's time.
template <class Crisp, class T, class Time, class Within>
Time show_step(step_watch<T, Time>& watch, const Crisp& start, Crisp& x, const Time& from,
               const Time& to, Within within) {
  using value = component_t<Crisp>;
  Crisp y = x;
  std::vector<T> row(count_values<value>(x));
  const auto state_at = [&](const Time& t) -> const Crisp& {
    if (t != from && t != to) {
      within(t, y);
    }
    return t == from ? start : t == to ? x : y;
  };
  const Time end = watch.note({from, to, [&](std::size_t, const Time& t) {
                                 read_lane<value>(state_at(t), 0, row.data());
                                 return row.data();
                               }});
  x = Crisp(state_at(end));
  return end;
}

// A one-step method, with the driver's steps. Its twin takes each in two halves.
template <class Field, class Stepper, class T, class Time>
class one_step_flow {
  using crisp = typename Stepper::state_type;
  using value = component_t<crisp>;

public:
  static constexpr std::size_t lanes = 1;
  static constexpr bool takes_the_drivers_steps = true;
  static constexpr bool has_floors = false;

  one_step_flow(Field field, const flow_settings& settings, const std::optional<Stepper>& given,
                const crisp& zeros)
      : field_(std::move(field)),
        is_twin_(settings.refinements > 0),
        stepper_(given ? *given : Stepper()),
        x_(zeros),
        start_(zeros) {}

  Field& field() { return field_; }

  arrival<Time> cross(const cohort<T>& group, const stretch<Time>& way,
                      step_watch<T, Time>* watch) {
    load<value>(group, start_);
    step(x_, way.from, way.from + way.step == way.to ? way.step : Time(way.to - way.from));
    Time end = way.to;
    store<value>(x_, group, end);
    if (watch != nullptr) {
      watch->begin(false);
      end = show_step(*watch, start_, x_, way.from, way.to,
                      [&](const Time& t, crisp& y) { step(y, way.from, t - way.from); });
      store<value>(x_, group, end);
    }
    return {end};
  }

private:
  void step(crisp& x, const Time& t, const Time& dt) {
    x = start_;
    if constexpr (can_reset<Stepper>) {
      stepper_.reset();
    }
    const Time h = is_twin_ ? dt / 2 : dt;
    stepper_.do_step(std::ref(field_), x, t, h);
    if (is_twin_) {
      stepper_.do_step(std::ref(field_), x, t + h, h);
    }
  }

  Field field_;
  bool is_twin_;
  Stepper stepper_;
  crisp x_, start_;
};

// A controlled stepper, of which each trajectory has a copy with its own history.
template <class Field, class Stepper, class T, class Time>
class controlled_flow {
  using crisp = typename Stepper::state_type;
  using value = component_t<crisp>;
  static constexpr bool is_ours = std::is_base_of_v<own_stepper, Stepper>;

public:
  static constexpr std::size_t lanes = 1;
  static constexpr bool takes_the_drivers_steps = false;
  static constexpr bool has_floors = true;

  controlled_flow(Field field, const flow_settings& settings, const std::optional<Stepper>& given,
                  const crisp& zeros)
      : field_(std::move(field)),
        settings_(settings),
        fresh_(given ? *given : Stepper()),
        x_(zeros),
        start_(zeros),
        before_(zeros) {
    if constexpr (is_ours) {
      scales_itself_ = inner_access::choose(fresh_, settings.tolerance, settings.sharpening());
      settings_.tolerance *= settings.sharpening();
      stand_alone(fresh_);
    }
  }

  Field& field() { return field_; }

  arrival<Time> cross(const cohort<T>& group, const stretch<Time>& way,
                      step_watch<T, Time>* watch) {
    course& onward = group.course_of(0);
    if (!onward.stepper.has_value()) {
      onward.stepper =
          history{std::nullopt, {field_.components(), static_cast<T>(settings_.tolerance)}};
    }
    auto& own = std::any_cast<history&>(onward.stepper);
    load<value>(group, start_);
    for (int repeats = 0;; ++repeats, onward.is_fresh = true) {
      x_ = start_;
      if (watch != nullptr) {
        watch->begin(repeats > 0);
      }
      try {
        const arrival<Time> end = take_steps(own, group, way, watch);
        if (!scales_itself_ || repeats == most_repeats || !own.errors.lowers(end.at)) {
          hand_over_errors(own);
          store<value>(x_, group, end.at);
          return end;
        }
      } catch (const non_finite_error& error) {
        throw lost_trajectory<T>{group.copy_of_point(0), error.component(),
                                 std::numeric_limits<double>::quiet_NaN(), error.time()};
      }
    }
  }

private:
  // In one stretch. More are a blow-up, or a slide along the jump.
  static constexpr int most_jumps = 32;

  struct history {
    std::optional<Stepper> stepper;
    absolute_errors<T, Time> errors;
    double fineness = 1;
  };

  arrival<Time> take_steps(history& own, const cohort<T>& group, const stretch<Time>& way,
                           step_watch<T, Time>* watch) {
    course& onward = group.course_of(0);
    const Time longest = absolute(way.step) / (settings_.refinements > 0 ? 2 : 1);
    Time h = onward.next_step > 0 ? static_cast<Time>(onward.next_step) : longest / 16;
    if (std::exchange(onward.is_fresh, false)) {
      // Ever shorter bounces are ever lower, and one below the tolerance would be lost.
      own.fineness = onward.fineness * onward.fineness;
      start_afresh(own, way.from);
    }
    std::size_t tries = 0;
    int jumps = 0;
    Time t = way.from;
    for (bool has_ended = false; t != way.to && !has_ended;
         require_progress(++tries, t, way, is_implicit<Stepper>)) {
      const Time from = t;
      if (watch != nullptr) {
        before_ = x_;
      }
      try {
        if (!try_step(*own.stepper, x_, t, h, way.to, longest)) {
          continue;
        }
      } catch (const step_underflow_error&) {
        if (++jumps > most_jumps) {
          throw;
        }
        has_ended = step_over_jump(t, way, watch);
        h = longest / 1024;
        start_afresh(own, t);
        continue;
      }
      // The tolerances of another library's stepper are out of reach, so its twin goes slower.
      h /= settings_.refinements > 0 && !is_ours ? 2 : 1;
      if (!is_ours) {
        store<value>(x_, group, t);
      }
      if (watch != nullptr) {
        t = show_step(*watch, before_, x_, from, t,
                      [&](const Time& s, crisp& y) { interpolate(*own.stepper, from, s, y); });
        has_ended = watch->has_ended();
      }
      if (scales_itself_ && own.errors.follow(field_, x_, t, longest)) {
        hand_over_errors(own);
      }
    }
    onward.next_step = static_cast<double>(h);
    return {t, tries == 1 && h >= 2 * longest};
  }

  void start_afresh(history& own, const Time& t) const {
    own.stepper.emplace(fresh_);
    own.errors.begin(x_, t);
    if constexpr (is_ours) {
      inner_access::scale_abs_errors(*own.stepper, own.fineness);
    }
    hand_over_errors(own);
  }

  // Where the system jumps with x, no step passes an error test, and an implicit one may have no
  // solution. So Euler's takes the shortest. True if the watch has ended.
  bool step_over_jump(Time& t, const stretch<Time>& way, step_watch<T, Time>* watch) {
    const Time from = t;
    t = next_time(t, way.to,
                  Time(64 * epsilon<Time>() * (std::max)(absolute(way.from), absolute(way.to))));
    before_ = x_;
    crisp slope = x_;
    field_(std::as_const(before_), slope, from);
    std::vector<T> slopes(field_.components());
    read_lane<value>(slope, 0, slopes.data());
    const auto euler = [&](const Time& s, crisp& y) {
      y = before_;
      for_each_value<value>(y, [&](std::size_t k, value& own) {
        own += static_cast<value>(static_cast<T>(s - from) * slopes[k]);
      });
    };
    euler(t, x_);
    if (watch != nullptr) {
      t = show_step(*watch, before_, x_, from, t, euler);
    }
    return watch != nullptr && watch->has_ended();
  }

  // Towards `end`, in even steps of at most h and `longest`. h becomes the next.
  bool try_step(Stepper& stepper, crisp& x, Time& t, Time& h, const Time& end,
                const Time& longest) {
    const Time from = t;
    const Time most = (std::min)(h, longest);
    const Time even = next_time(t, end, most);
    // Where t resolves no such step, rounding must not undo the stepper's proposal.
    const bool is_even = even != t && absolute<Time>(even - t) <= most * Time(1 + 1e-6);
    Time dt = is_even ? Time(even - t) : end < t ? Time(-most) : most;
    const bool is_taken =
        stepper.try_step(std::ref(field_), x, t, dt) == boost::numeric::odeint::success;
    t = is_taken && is_even && t == from + (even - from) ? even : t;
    h = absolute(dt);
    return is_taken;
  }

  // Another library's stepper has no dense output here, and takes a shorter step instead.
  void interpolate([[maybe_unused]] Stepper& stepper, const Time& from, const Time& to, crisp& y) {
    if constexpr (is_ours) {
      inner_access::interpolate(stepper, Time(to - from), y);
    } else {
      Stepper again = fresh_;
      y = before_;
      const Time length = absolute<Time>(to - from);
      for (Time t = from, h = length; t != to;) {
        try_step(again, y, t, h, to, length);
      }
    }
  }

  void hand_over_errors([[maybe_unused]] history& own) const {
    if constexpr (is_ours) {
      if (scales_itself_) {
        own.stepper->set_abs_errors(own.errors.values(static_cast<T>(own.fineness)));
      }
    }
  }

  Field field_;
  flow_settings settings_;
  Stepper fresh_;
  // The user has set no tolerances.
  bool scales_itself_ = false;
  // Now, at the start of the stretch, and before the last step.
  crisp x_, start_, before_;
};

} // namespace odeint_fuzzy::detail
