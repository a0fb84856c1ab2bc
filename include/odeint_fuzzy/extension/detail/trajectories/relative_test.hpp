#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/component_scale.hpp>

namespace odeint_fuzzy::detail {

// The default flow's error test over one stretch: relative, in each lane and component.
//
// An error as small as the rounding of the other components, and small beside its own one's start,
// cannot reject a step. But while that component changes cleanly it keeps the step from growing,
// and a jump from passing, and so a decay stays accurate and positive. One that fills up from zero
// may be less accurate than that. If such a floor has let an error through that matters, it is
// lowered.
template <class Crisp, class Value, class T, class Time>
class relative_test {
  using lanes_type = typename lanes_in<Value>::type;

public:
  relative_test(std::size_t components, const T& tolerance)
      : tolerance_(tolerance), components_(components), noise_(components) {}

  const T& tolerance() const { return tolerance_; }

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
      own.leeway = (std::numeric_limits<T>::max)();
      own.decayed =
          least_resolved<T>() + (space.begins_empty(k) ? T(0) : T(tolerance_ * space.scale(k)));
      own.is_small = true;
      own.is_filling = own.is_empty = own.peak.largest() == 0;
      own.share = (std::max)(4 * epsilon<T>(), own.is_filling ? T(tolerance_ / 1000) : T(0));
      own.born = t;
      if (!is_repeat) {
        own.floor = tolerance_ * space.scale(k);
        own.is_lowered = false;
        noise_[k] = 0;
      }
    });
    is_repeat_ = is_repeat;
    rejections_ = 0;
  }

  // The error over its tolerance; not finite if a value is not.
  ODEINT_FUZZY_INLINE double ratio(const Crisp& x, const Crisp& next, const Crisp& errors) const {
    // At a ratio of 0.59 the step keeps its length.
    const lanes_type to_steady = T(1 / 0.59);
    const lanes_type tiny = (std::numeric_limits<T>::min)();
    const lanes_type size = size_of(x);
    lanes_type ratio = 0;
    lanes_type finite = 0;
    for_each_value<Value>(errors, [&](std::size_t k, const Value& value) {
      const component& own = components_[k];
      const lanes_type error = abs(as_lanes(value));
      const lanes_type before = as_lanes(values_of<Value>(x)[k]);
      const lanes_type after = as_lanes(values_of<Value>(next)[k]);
      const lanes_type unit = tolerance_ * greater(abs(before), abs(after)) + tiny;
      const lanes_type loose = unit + lesser(own.share * size, T(own.floor + noise_[k]));
      const lanes_type alone = greater(T(own.is_filling ? 100 : 1) * unit, error * to_steady);
      ratio =
          greater(ratio, error / if_less(T(1000) * error, abs(after - before), lesser(alone, loose),
                                         lesser(loose, T(1000) * unit + own.leeway + noise_[k])));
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
      const lanes_type error = abs(as_lanes(values_of<Value>(errors)[k]));
      own.peak = greater(own.peak, size);
      own.worst = greater(own.worst, error);
      if (ODEINT_FUZZY_RARELY(own.is_small || any_less(size, small_for(own)))) {
        note_small(own, as_lanes(values_of<Value>(old)[k]), value, values_of<Value>(slope)[k],
                   error, t);
      }
    });
  }

  const lanes_type& peak(std::size_t k) const { return components_[k].peak; }

  // The tolerances of an implicit step from x, and their absolute parts. `rates` are those of a
  // clean decay over the longest step, and negative otherwise. It keeps its digits, as it may grow
  // again, up to the limit.
  void set_implicit_units(const Crisp& x, const std::vector<lanes_type>& rates,
                          const decay_limit& limit, std::vector<lanes_type>& units,
                          std::vector<lanes_type>& floors) const {
    // A multistep method's errors add up to more than those of a pair that extrapolates.
    const T tolerance = (std::max)(T(tolerance_ / 2), T(64 * epsilon<T>()));
    const lanes_type size = size_of(x);
    for_each_value<Value>(x, [&](std::size_t k, const Value& value) {
      const component& own = components_[k];
      const lanes_type here = abs(as_lanes(value));
      const lanes_type share = if_less(here, own.peak, 4 * epsilon<T>(), own.share);
      const lanes_type floor = lesser(share * size, T(own.floor + noise_[k]));
      floors[k] = if_less(rates[k], T(0), floor,
                          if_less(rates[k], static_cast<T>(limit.rate), T(noise_[k]),
                                  floor + static_cast<T>(limit.share) * tolerance * own.peak)) +
                  least_resolved<T>();
      units[k] = tolerance * here + floors[k];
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

  template <class Field>
  void note_rejection(Field& field, const Crisp& x, const Time& t, const Time& span) {
    if (++rejections_ % (32 + 2 * noise_.size()) == 0) {
      measure_noise<Value>(field, x, t, span, noise_);
    }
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
    lanes_type size = 0;
    for (const component& own : components_) {
      size = greater(size, own.peak);
    }
    const T largest = size.largest();
    const auto wanted = [&](const component& own) {
      return T(tolerance_ * own.peak.largest() + least_resolved<T>());
    };
    bool lowers = false;
    const auto lower = [&](component& own) {
      own.floor = wanted(own);
      lowers = own.is_lowered = true;
    };
    // A step across a jump can make any component seem to arrive, so one of those is tried too.
    std::pair<T, component*> gentlest{(std::numeric_limits<T>::max)(), nullptr};
    for_each_value<Value>(x, [&](std::size_t k, const Value& value) {
      component& own = components_[k];
      if ((std::min)(T(own.share * largest), own.floor) <= 16 * wanted(own) ||
          own.worst.largest() <= 16 * (wanted(own) + noise_[k])) {
        return;
      }
      const lanes_type rate = as_lanes(values_of<Value>(slope)[k]);
      const T power = if_less(as_lanes(value), T(0), -rate, rate).largest() /
                      (own.peak.largest() + own.worst.largest()) * static_cast<T>(t - own.born);
      if (own.is_lowered || !space.begins_empty(k) || power <= arriving_power) {
        lower(own);
      } else if (!is_repeat_ && power < gentlest.first) {
        gentlest = {power, &own};
      }
    });
    if (gentlest.second != nullptr) {
      lower(*gentlest.second);
    }
    return lowers;
  }

private:
  static lanes_type lesser(const lanes_type& a, const lanes_type& b) { return if_less(a, b, a, b); }

  struct component {
    // Its largest size and error in this stretch.
    lanes_type peak, worst;
    // Zero while it changes cleanly far below its peak, or below `decayed`, and otherwise without
    // limit.
    lanes_type leeway;
    // Its absolute tolerance is this share of the largest component, and at most `floor`.
    T share, floor, decayed;
    // The last time at which it was still empty.
    Time born;
    bool is_filling, is_empty, is_small, is_lowered;
  };

  ODEINT_FUZZY_INLINE lanes_type small_for(const component& own) const {
    return tolerance_ * own.peak + own.decayed;
  }

  // A value that has decayed to underflow becomes zero, or longer steps would magnify it again.
  ODEINT_FUZZY_OUTLINE void note_small(component& own, const lanes_type& old, Value& value,
                                       Value& slope, const lanes_type& error, const Time& t) const {
    const lanes_type size = abs(as_lanes(value));
    const lanes_type change = if_less(size, small_for(own), abs(as_lanes(value) - old), T(0));
    own.leeway = if_less(T(1000) * error, change, T(0), (std::numeric_limits<T>::max)());
    own.is_small = any_less(size, small_for(own));
    const lanes_type limit = if_less(abs(old), least_resolved<T>(), abs(old), T(0));
    for (Value* const each : {&value, &slope}) {
      *each = as_value<Value>(if_less(size, limit, T(0), as_lanes(*each)));
    }
    if (own.is_empty && (own.is_empty = !any_less(lanes_type(0), size))) {
      own.born = t;
    }
  }

  T tolerance_;
  std::vector<component> components_;
  std::vector<T> noise_;
  bool is_repeat_ = false;
  std::size_t rejections_ = 0;
};

} // namespace odeint_fuzzy::detail
