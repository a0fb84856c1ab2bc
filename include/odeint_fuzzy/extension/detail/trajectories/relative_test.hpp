#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/noise_floor.hpp>

namespace odeint_fuzzy::detail {

// The default flow's error test over one stretch, for explicit and implicit steps alike. In each
// lane, a component's error is weighed against the tolerance times its own size, plus a floor.
//
// The floor is the measured rounding noise of the component's derivative. Only one that fills up
// from zero, and so has no size of its own yet, borrows a floor from the others. If that has let an
// error through that matters, it is lowered and the stretch is repeated.
template <class Crisp, class Value, class T, class Time>
class relative_test {
  using lanes_type = typename lanes_in<Value>::type;

public:
  relative_test(std::size_t components, const T& tolerance)
      : tolerance_(tolerance),
        least_error_(least_error<T>(components)),
        components_(components),
        noise_(components, tolerance) {}

  const T& tolerance() const { return tolerance_; }
  noise_floor<Value, T>& noise() { return noise_; }
  const noise_floor<Value, T>& noise() const { return noise_; }

  static lanes_type greater(const lanes_type& a, const lanes_type& b) {
    return if_less(a, b, b, a);
  }

  static lanes_type size_of(const Crisp& x) {
    lanes_type size = 0;
    for_each_value<Value>(
        x, [&](std::size_t, const Value& value) { size = greater(size, abs(as_lanes(value))); });
    return size;
  }

  // Before each try at a stretch.
  void begin(const input_space<T>& space, const Crisp& x, const Time& t, bool is_repeat) {
    for_each_value<Value>(x, [&](std::size_t k, const Value& value) {
      component& own = components_[k];
      own.peak = abs(as_lanes(value));
      own.worst = 0;
      own.is_filling = own.is_empty = own.peak.largest() == 0;
      own.born = t;
      if (!is_repeat) {
        own.floor = tolerance_ * space.scale(k);
        own.is_lowered = false;
      }
    });
    is_repeat_ = is_repeat;
  }

  // The error over its tolerance; not finite if a value is not.
  ODEINT_FUZZY_INLINE double ratio(const Crisp& x, const Crisp& next, const Crisp& errors) const {
    // At a ratio of 0.59 the step keeps its length.
    const lanes_type to_steady = T(1 / 0.59);
    const lanes_type borrowed = borrowed_floor(x);
    lanes_type ratio = 0;
    lanes_type finite = 0;
    for_each_value<Value>(errors, [&](std::size_t k, const Value& value) {
      const lanes_type error = abs(as_lanes(value));
      const lanes_type before = as_lanes(values_of<Value>(x)[k]);
      const lanes_type after = as_lanes(values_of<Value>(next)[k]);
      const lanes_type own = tolerance_ * greater(abs(before), abs(after)) + least_resolved<T>();
      lanes_type weight = own + floor_of(k, abs(before), borrowed);
      if (components_[k].is_filling) {
        // A borrowed floor never rejects a step. But while the component changes cleanly, the step
        // must not grow on the strength of it.
        weight = if_less(T(1000) * error, abs(after - before),
                         lesser(weight, greater(T(100) * own, error * to_steady)), weight);
      }
      ratio = greater(ratio, error / weight);
      finite = finite + (error + after) * T(0);
    });
    return static_cast<double>((ratio + finite).largest());
  }

  // After a step to (x, t) that has passed.
  ODEINT_FUZZY_INLINE void note_step(const Crisp& old, Crisp& x, Crisp& slope, const Crisp& errors,
                                     const Time& t) {
    for_each_value<Value>(x, [&](std::size_t k, Value& value) ODEINT_FUZZY_KERNEL {
      component& own = components_[k];
      const lanes_type size = abs(as_lanes(value));
      own.peak = greater(own.peak, size);
      own.worst = greater(own.worst, abs(as_lanes(values_of<Value>(errors)[k])));
      if (ODEINT_FUZZY_RARELY(own.is_empty || any_less(size, lanes_type(least_resolved<T>())))) {
        note_nothing(own, as_lanes(values_of<Value>(old)[k]), value, values_of<Value>(slope)[k], t);
      }
    });
  }

  // Whether a front is on its way through the components, as through a chain that began empty.
  // Explicit steps follow it closely long before it matters.
  bool has_front(const Crisp& x) const {
    const lanes_type borrowed = borrowed_floor(x);
    std::size_t ahead = 0;
    for (const component& own : components_) {
      ahead += own.is_filling && !own.is_empty && any_less(own.peak, borrowed) ? 1U : 0U;
    }
    return ahead >= length_of_a_front;
  }

  const lanes_type& peak(std::size_t k) const { return components_[k].peak; }
  T largest_peak() const {
    lanes_type size = 0;
    for (const component& own : components_) {
      size = greater(size, own.peak);
    }
    return size.largest();
  }

  // The weights of an implicit step from x, and their floors. `change` is that of the last step.
  // `rates` are those of a clean decay over the longest step: beyond the limit, one is let go.
  void set_implicit_units(const Crisp& x, const std::vector<lanes_type>& change,
                          const std::vector<lanes_type>& rates, const decay_limit& limit,
                          std::vector<lanes_type>& units, std::vector<lanes_type>& floors) const {
    // A multistep method's errors add up to more than those of a pair that extrapolates.
    const T tolerance = (std::max)(T(tolerance_ / 4), T(64 * epsilon<T>()));
    const lanes_type borrowed = borrowed_floor(x);
    for_each_value<Value>(x, [&](std::size_t k, const Value& value) {
      const lanes_type here = abs(as_lanes(value));
      floors[k] = floor_of(k, here, borrowed) + least_error_ +
                  if_less(rates[k], static_cast<T>(limit.rate), T(0),
                          static_cast<T>(limit.share) * tolerance * components_[k].peak);
      units[k] = tolerance * greater(here, abs(change[k])) + floors[k];
    });
  }

  // Whether the step to `next` has carried a component through a zero at which the system holds it,
  // as -x / (K + x) does. Beyond the pole the slope is the same again, and no error shows.
  template <class Derive>
  ODEINT_FUZZY_INLINE bool jumps_a_barrier(const Crisp& x, const Crisp& next, const Time& h,
                                           Crisp& at_zero, Crisp& slope, Derive derive) const {
    const auto overshoot = [&](std::size_t k) ODEINT_FUZZY_KERNEL {
      const lanes_type before = as_lanes(values_of<Value>(x)[k]);
      const lanes_type after = as_lanes(values_of<Value>(next)[k]);
      return if_less(4 * epsilon<T>() * components_[k].peak, before, -after, T(0));
    };
    lanes_type most = 0;
    for (std::size_t k = 0; k < components_.size(); ++k) {
      most = greater(most, overshoot(k));
    }
    if (!any_less(lanes_type(0), most)) {
      return false;
    }
    for_each_value<Value>(at_zero, [&](std::size_t k, Value& value) {
      value =
          as_value<Value>(if_less(T(0), overshoot(k), T(0), as_lanes(values_of<Value>(next)[k])));
    });
    derive(at_zero, slope);
    most = 0;
    for_each_value<Value>(slope, [&](std::size_t k, const Value& value) {
      const lanes_type onward = static_cast<T>(-h) * as_lanes(value);
      const lanes_type beyond = overshoot(k);
      most = greater(most, if_less(T(0), beyond, beyond - T(1000) * abs(onward), T(0)));
    });
    return most.largest() > 0;
  }

  // Empties the values that a step of h would carry through zero, if they are negligible or h
  // cannot be shorter. False if there is none.
  bool run_out(Crisp& x, const Crisp& slope, const Time& h, bool is_shortest) const {
    lanes_type lost = 0;
    for_each_value<Value>(x, [&](std::size_t k, Value& value) {
      const lanes_type here = as_lanes(value);
      const lanes_type fall = static_cast<T>(4 * h) * as_lanes(values_of<Value>(slope)[k]);
      const lanes_type reach = greater(T(0), if_less(here, T(0), fall, -fall));
      const lanes_type negligible = 4 * epsilon<T>() * components_[k].peak;
      const lanes_type left =
          if_less(abs(here), is_shortest ? reach : lesser(reach, negligible), T(0), here);
      lost = greater(lost, abs(here - left));
      value = as_value<Value>(left);
    });
    return lost.largest() > 0;
  }

  // At the end of the stretch. True if it must be repeated, with the floors that this has lowered.
  bool lowers_floors(const input_space<T>& space, const Crisp& x, const Crisp& slope,
                     const Time& t) {
    const T largest = largest_peak();
    const auto wanted = [&](const component& own) {
      return T(tolerance_ * own.peak.largest() + least_error_);
    };
    bool lowers = false;
    const auto lower = [&](component& own) {
      own.floor = wanted(own);
      lowers = own.is_lowered = true;
    };
    // A step across a jump can make any component seem to arrive, so one of those is tried too.
    // Only a true front has many, each far fainter than the last.
    std::vector<T> arriving;
    std::pair<T, component*> gentlest{(std::numeric_limits<T>::max)(), nullptr};
    for_each_value<Value>(x, [&](std::size_t k, const Value& value) {
      component& own = components_[k];
      if (!own.is_filling ||
          (std::min)(T(borrowed_share() * largest), own.floor) <= 16 * wanted(own) ||
          own.worst.largest() <= 16 * (wanted(own) + noise_[k].largest())) {
        return;
      }
      const lanes_type rate = as_lanes(values_of<Value>(slope)[k]);
      const T power = if_less(as_lanes(value), T(0), -rate, rate).largest() /
                      (own.peak.largest() + own.worst.largest()) * static_cast<T>(t - own.born);
      if (own.is_lowered || !space.begins_empty(k) || power <= arriving_power) {
        lower(own);
      } else if (!is_repeat_) {
        gentlest = power < gentlest.first ? std::pair(power, &own) : gentlest;
        arriving.push_back(own.peak.largest());
      }
    });
    const auto [faintest, highest] = std::minmax_element(arriving.begin(), arriving.end());
    const bool is_front = arriving.size() >= length_of_a_front && *faintest < T(1e-12) * *highest;
    if (gentlest.second != nullptr && !is_front) {
      lower(*gentlest.second);
    }
    return lowers;
  }

private:
  static constexpr std::size_t length_of_a_front = 16;

  static lanes_type lesser(const lanes_type& a, const lanes_type& b) { return if_less(a, b, a, b); }

  struct component {
    // Its largest size and error in this stretch.
    lanes_type peak, worst;
    // The most that it may borrow.
    T floor;
    // The last time at which it was still empty.
    Time born;
    // It began the stretch at zero in all lanes; and it still is there.
    bool is_filling, is_empty, is_lowered;
  };

  T borrowed_share() const { return (std::max)(4 * epsilon<T>(), T(tolerance_ / 1000)); }
  ODEINT_FUZZY_INLINE lanes_type borrowed_floor(const Crisp& x) const {
    return borrowed_share() * size_of(x);
  }

  // Once a component has fallen well below its peak, it has had a size of its own.
  ODEINT_FUZZY_INLINE lanes_type floor_of(std::size_t k, const lanes_type& size,
                                          const lanes_type& borrowed) const {
    const component& own = components_[k];
    if (!own.is_filling) {
      return noise_[k];
    }
    const lanes_type floor = lesser(borrowed, own.floor);
    return noise_[k] + if_less(greater(T(16) * size, floor), own.peak, T(0), floor);
  }

  // A value that has decayed to underflow becomes zero, or longer steps would magnify it again.
  ODEINT_FUZZY_OUTLINE void note_nothing(component& own, const lanes_type& old, Value& value,
                                         Value& slope, const Time& t) const {
    const lanes_type size = abs(as_lanes(value));
    const lanes_type limit = if_less(abs(old), least_resolved<T>(), abs(old), T(0));
    for (Value* const each : {&value, &slope}) {
      *each = as_value<Value>(if_less(size, limit, T(0), as_lanes(*each)));
    }
    if (own.is_empty && (own.is_empty = !any_less(lanes_type(0), size))) {
      own.born = t;
    }
  }

  T tolerance_, least_error_;
  std::vector<component> components_;
  noise_floor<Value, T> noise_;
  bool is_repeat_ = false;
};

} // namespace odeint_fuzzy::detail
