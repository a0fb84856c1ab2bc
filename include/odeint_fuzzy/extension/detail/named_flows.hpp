#pragma once

#include <algorithm>
#include <any>
#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <cstddef>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/extension/detail/absolute_errors.hpp>
#include <odeint_fuzzy/extension/detail/flow.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/adaptive_stepper.hpp>
#include <odeint_fuzzy/stepper/detail/run/stock_stepper.hpp>

// The flows of a stepper that the user has named.
namespace odeint_fuzzy::detail {

// A one-step method, with the driver's steps. Its twin takes each in two halves.
template <class Field, class Stepper, class T, class Time>
class one_step_flow {
  using crisp = typename Stepper::state_type;
  using value = component_t<crisp>;

public:
  static constexpr std::size_t lanes = 1;
  static constexpr bool takes_the_drivers_steps = true, keeps_a_history = false;
  static constexpr double floor_share = 0;

  one_step_flow(Field field, const flow_settings& settings, const std::optional<Stepper>& given)
      : field_(std::move(field)),
        is_twin_(settings.is_twin),
        stepper_(given ? *given : Stepper()),
        x_(sized_state<crisp, value>(field_.components())) {}

  void bind(const cohort<T>& group, const parameter_record& parameters) {
    field_.bind(group, parameters);
  }

  bool cross(const cohort<T>& group, const stretch<Time>& way, const step_watch<Time>& watch) {
    load<value>(group, x_);
    if constexpr (can_reset<Stepper>) {
      stepper_.reset();
    }
    const Time h = is_twin_ ? way.step / 2 : way.step;
    stepper_.do_step(std::ref(field_), x_, way.from, h);
    if (is_twin_) {
      stepper_.do_step(std::ref(field_), x_, way.from + h, h);
    }
    store<value>(x_, group, way.to);
    if (watch) {
      watch(way.to);
    }
    return false;
  }

private:
  Field field_;
  bool is_twin_;
  Stepper stepper_;
  crisp x_;
};

// A controlled stepper, of which each trajectory has a copy with its own history.
template <class Field, class Stepper, class T, class Time>
class controlled_flow {
  using crisp = typename Stepper::state_type;
  using value = component_t<crisp>;
  static constexpr bool is_ours = std::is_base_of_v<own_stepper, Stepper>;

public:
  static constexpr std::size_t lanes = 1;
  static constexpr bool takes_the_drivers_steps = false, keeps_a_history = true;
  static constexpr double floor_share = 10 * absolute_share;

  controlled_flow(Field field, const flow_settings& settings, const std::optional<Stepper>& given)
      : field_(std::move(field)),
        settings_(settings),
        fresh_(given ? *given : Stepper()),
        x_(sized_state<crisp, value>(field_.components())),
        start_(x_) {
    if constexpr (is_ours) {
      const double factor = settings.is_twin ? 1.0 / 16 : 1;
      scales_itself_ = tolerance_access::choose(fresh_, settings.tolerance, factor);
      settings_.tolerance *= factor;
      stand_alone(fresh_);
    }
  }

  void bind(const cohort<T>& group, const parameter_record& parameters) {
    field_.bind(group, parameters);
  }

  bool cross(const cohort<T>& group, const stretch<Time>& way, const step_watch<Time>& watch) {
    std::any& held = group.all.stepper(group.first);
    if (!held.has_value()) {
      held = history{std::nullopt, {field_.components(), static_cast<T>(settings_.tolerance)}};
    }
    auto& own = std::any_cast<history&>(held);
    load<value>(group, start_);
    for (int repeats = 0;; ++repeats) {
      x_ = start_;
      const bool was_easy = take_steps(own, group, way, watch);
      if (!scales_itself_ || repeats == most_repeats || !own.errors.lowers(way.to)) {
        hand_over_errors(own);
        return was_easy;
      }
      group.all.next_step(group.first) = 0;
      report(group, way.from, watch);
    }
  }

private:
  struct history {
    std::optional<Stepper> stepper;
    absolute_errors<T, Time> errors;
  };

  bool take_steps(history& own, const cohort<T>& group, const stretch<Time>& way,
                  const step_watch<Time>& watch) {
    const Time longest = absolute(way.step) / (settings_.is_twin ? 2 : 1);
    auto h = static_cast<Time>(group.all.next_step(group.first));
    if (h == 0) {
      own.stepper.emplace(fresh_);
      own.errors.begin(x_, way.from);
      hand_over_errors(own);
      h = longest / 16;
    }
    std::size_t tries = 0;
    for (Time t = way.from; t != way.to; require_progress(++tries, t, way, is_implicit<Stepper>)) {
      const Time from = t;
      const Time most = (std::min)(h, longest);
      const Time even = next_time(t, way.to, most);
      // Where t resolves no such step, rounding must not undo the stepper's proposal.
      const bool is_even = even != t && absolute<Time>(even - t) <= most * Time(1 + 1e-6);
      Time dt = is_even ? Time(even - t) : way.to < t ? Time(-most) : most;
      if (own.stepper->try_step(std::ref(field_), x_, t, dt) != boost::numeric::odeint::success) {
        h = absolute(dt);
        continue;
      }
      t = is_even && t == from + (even - from) ? even : t;
      // The tolerances of another library's stepper are out of reach, so its twin goes slower.
      h = absolute(dt) / (settings_.is_twin && !is_ours ? 2 : 1);
      report(group, t, watch);
      if (scales_itself_ && own.errors.follow(field_, x_, t, longest)) {
        hand_over_errors(own);
      }
    }
    group.all.next_step(group.first) = static_cast<T>(h);
    return tries == 1 && h >= 2 * longest;
  }

  void hand_over_errors([[maybe_unused]] history& own) const {
    if constexpr (is_ours) {
      if (scales_itself_) {
        own.stepper->set_abs_errors(own.errors.values());
      }
    }
  }

  void report(const cohort<T>& group, const Time& t, const step_watch<Time>& watch) const {
    store<value>(x_, group, t);
    if (watch) {
      watch(t);
    }
  }

  Field field_;
  flow_settings settings_;
  Stepper fresh_;
  // The user has set no tolerances.
  bool scales_itself_ = false;
  crisp x_, start_;
};

} // namespace odeint_fuzzy::detail
