#pragma once

#include <algorithm>
#include <any>
#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <cstddef>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>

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
  static constexpr bool takes_the_drivers_steps = true;

  one_step_flow(Field field, const flow_settings& settings, const std::optional<Stepper>& given)
      : field_(std::move(field)),
        is_twin_(settings.is_twin),
        stepper_(given ? *given : Stepper()),
        x_(sized_state<crisp, value>(field_.components())) {}

  void bind(const cohort<T>& group) { field_.bind(group); }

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
  static constexpr bool takes_the_drivers_steps = false;

  controlled_flow(Field field, const flow_settings& settings, const std::optional<Stepper>& given)
      : field_(std::move(field)),
        settings_(settings),
        given_(given),
        x_(sized_state<crisp, value>(field_.components())) {}

  void bind(const cohort<T>& group) { field_.bind(group); }

  bool cross(const cohort<T>& group, const stretch<Time>& way, const step_watch<Time>& watch) {
    load<value>(group, x_);
    std::any& held = group.all.stepper(group.first);
    auto& stepper = held.has_value() ? std::any_cast<Stepper&>(held) : start(held);
    const Time longest = absolute(way.step) / (settings_.is_twin ? 2 : 1);
    const auto known = static_cast<Time>(group.all.next_step(group.first));
    Time h = known > 0 ? known : longest / 16;
    std::size_t tries = 0;
    for (Time t = way.from; t != way.to; require_progress(++tries, t, way)) {
      const Time next = next_time(t, way.to, (std::min)(h, longest));
      const Time from = t;
      Time dt = next != t ? Time(next - t) : (std::min)(h, longest) * (way.to < t ? -1 : 1);
      if (stepper.try_step(std::ref(field_), x_, t, dt) != boost::numeric::odeint::success) {
        h = absolute(dt);
        continue;
      }
      t = t == from + (next - from) ? next : t;
      // The tolerances of another library's stepper are out of reach, so its twin goes slower.
      h = absolute(dt) / (settings_.is_twin && !is_ours ? 2 : 1);
      store<value>(x_, group, t);
      if (watch) {
        watch(t);
      }
    }
    group.all.next_step(group.first) = static_cast<T>(h);
    return tries == 1 && h >= 2 * longest;
  }

private:
  Stepper& start(std::any& held) const {
    Stepper& stepper = given_ ? held.emplace<Stepper>(*given_) : held.emplace<Stepper>();
    if constexpr (is_ours) {
      const auto size = static_cast<double>(largest_end(x_));
      tolerance_access::choose(stepper, settings_.tolerance * 1e-6 * (size > 0 ? size : 1),
                               settings_.tolerance, settings_.is_twin ? 1.0 / 16 : 1);
    }
    return stepper;
  }

  Field field_;
  flow_settings settings_;
  const std::optional<Stepper>& given_;
  crisp x_;
};

} // namespace odeint_fuzzy::detail
