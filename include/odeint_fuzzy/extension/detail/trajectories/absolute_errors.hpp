#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/noise_floor.hpp>

namespace odeint_fuzzy::detail {

// The absolute tolerances of one trajectory's stepper. Each follows its component's peak so far.
// One that is empty borrows the scale of the smallest that is not, until it has shown its own.
template <class T, class Time>
class absolute_errors {
public:
  absolute_errors(std::size_t components, const T& tolerance)
      : tolerance_(tolerance), components_(components, component{0, 0, true}), noise_(components) {}

  std::vector<T> values(const T& fineness) const {
    std::vector<T> all;
    for (std::size_t k = 0; k < components_.size(); ++k) {
      all.push_back(fineness * tolerance_ * static_cast<T>(absolute_share) * components_[k].scale +
                    noise_[k][0] + least_resolved<T>());
    }
    return all;
  }

  // At the start, after an edit, and before a repeat.
  template <class Crisp>
  void begin(const Crisp& x, const Time& t) {
    T smallest = 0;
    visit_indexed(
        0,
        [&](std::size_t k, const auto& value) {
          component& own = components_[k];
          const auto size = static_cast<T>(absolute(value));
          if (own.is_guess && size > own.peak) {
            own = {size, size};
          } else if (own.is_guess) {
            own.peak = own.last_peak = size;
            own.born = size == 0 ? t : own.born;
          }
          own.scale = (std::max)(own.scale, size);
          smallest =
              !own.is_guess && (smallest == 0 || own.scale < smallest) ? own.scale : smallest;
        },
        x);
    for (component& own : components_) {
      own.scale = own.scale > 0 ? own.scale : smallest > 0 ? smallest : 1;
    }
    now_ = t;
    std::fill(noise_.begin(), noise_.end(), T(0));
    steps_ = 0;
  }

  // After a step to (x, t). True if the tolerances have changed.
  template <class Field, class Crisp>
  bool follow(Field& field, const Crisp& x, const Time& t, const Time& span) {
    bool has_changed = false;
    visit_indexed(
        0,
        [&](std::size_t k, const auto& value) {
          component& own = components_[k];
          own.last_peak = own.peak;
          own.peak = (std::max)(own.peak, static_cast<T>(absolute(value)));
          own.born = own.peak == 0 ? t : own.born;
          if (own.peak > 16 * own.scale) {
            own.scale = own.peak;
            has_changed = true;
          }
        },
        x);
    last_step_ = t - std::exchange(now_, t);
    refuse_regrowth(field, x, t);
    if (++steps_ % (256 + 8 * noise_.size()) == 0) {
      measure_noise<component_t<Crisp>>(field, x, t, span, noise_);
      has_changed = true;
    }
    return has_changed;
  }

  // At the end of a stretch. True if it must be repeated, with the scales that this has lowered.
  bool lowers(const Time& t) {
    using std::log;
    bool has_lowered = false;
    for (std::size_t k = 0; k < components_.size(); ++k) {
      component& own = components_[k];
      if (!own.is_guess || !(own.peak > least_resolved<T>() / epsilon<T>())) {
        continue;
      }
      if (own.last_peak == 0 ||
          log(own.peak / own.last_peak) * static_cast<T>((t - own.born) / last_step_) <=
              arriving_power) {
        own.is_guess =
            static_cast<T>(absolute_share) * own.scale > own.peak + noise_[k][0] / tolerance_;
        has_lowered = has_lowered || own.is_guess;
        own.scale = own.peak;
      }
    }
    return has_lowered;
  }

private:
  static constexpr int most_regrowth = 16;

  struct component {
    T scale = 0, peak = 0;
    bool is_guess = false;
    // Before the last step.
    T last_peak = 0;
    // The last time at which it was still empty.
    Time born = 0;
    // By how many factors of e the system has magnified what it held below its tolerance.
    T regrowth = 0;
  };

  // A component that has decayed below its tolerance has no digits left to grow from.
  template <class Field, class Crisp>
  void refuse_regrowth(Field& field, const Crisp& x, const Time& t) {
    using std::exp;
    using value = component_t<Crisp>;
    for_each_value<value>(x, [&](std::size_t k, const value& here) {
      component& own = components_[k];
      const T floor = tolerance_ * static_cast<T>(absolute_share) * own.peak;
      const bool is_lost =
          !own.is_guess && absolute(here) < floor * (own.regrowth > 0 ? exp(own.regrowth) : T(1));
      // Of many, only a few are looked at in each step.
      if (!is_lost || (own.regrowth == 0 && (steps_ + k) % (components_.size() / 8 + 1) != 0)) {
        own.regrowth = 0;
        return;
      }
      const T once = slope_at(field, x, t, k, floor);
      const T rate = (slope_at(field, x, t, k, T(2 * floor)) - once) / floor;
      // Beside a supply, what it held does not matter.
      own.regrowth = absolute(once) <= 2 * floor * absolute(rate)
                         ? (std::max)(T(own.regrowth + rate * static_cast<T>(last_step_)), T(0))
                         : T(0);
      if (own.regrowth > most_regrowth) {
        throw step_error(
            message("component ", k,
                    " has decayed below what the named stepper resolves, and by t = ", t,
                    " it grows again from there. Name no stepper, as the default one keeps the "
                    "digits of a decay"),
            static_cast<double>(t));
      }
    });
  }

  // Of component k, with that set to `held`.
  template <class Field, class Crisp>
  static T slope_at(Field& field, Crisp x, const Time& t, std::size_t k, const T& held) {
    using value = component_t<Crisp>;
    Crisp slopes = x;
    for_each_value<value>(
        x, [&](std::size_t n, value& own) { own = n == k ? static_cast<value>(held) : own; });
    field(std::as_const(x), slopes, t);
    T slope = 0;
    for_each_value<value>(slopes, [&](std::size_t n, const value& own) {
      slope = n == k ? static_cast<T>(own) : slope;
    });
    return slope;
  }

  T tolerance_;
  std::vector<component> components_;
  std::vector<one_lane<T>> noise_;
  Time now_ = 0, last_step_ = 0;
  std::size_t steps_ = 0;
};

} // namespace odeint_fuzzy::detail
