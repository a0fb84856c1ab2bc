#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/flow.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/relative_test.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/stiffness.hpp>

namespace odeint_fuzzy::detail {

// The part of a stretch that the default flow hands over to BDF.
template <class Crisp, class Value, class T, class Time>
class implicit_phase {
  using lanes_type = typename lanes_in<Value>::type;
  using test_type = relative_test<Crisp, Value, T, Time>;
  using bdf_type = lane_bdf<lanes_type, Time>;
  using values = typename bdf_type::values;

public:
  // It gives NaN outside the system's domain.
  using system = std::function<void(const Crisp& x, Crisp& dxdt, const Time& t)>;

  // Where the explicit steps stand.
  struct handover {
    system derive;
    test_type& test;
    const stretch<Time>& way;
    Time longest, step;
    // That step can be no shorter, and has no error test.
    bool is_forced;
  };

  // How far quick decays are followed. If a dropped one has_regrown, the stretch is void.
  decay_limit limit = vanishing_decay;
  bool has_regrown = false;

  bool drops_decays() const { return limit.rate <= dropped_decay.rate; }

  explicit implicit_phase(const Crisp& like)
      : size_(count_values<Value>(like)), point_(like), slope_(like), error_(like) {}

  // The explicit pair is stable up to 3.3 over the largest rate. A forced step must stay far below.
  ODEINT_FUZZY_OUTLINE bool is_wanted(const handover& at, const Crisp& state, const Crisp& dxdt,
                                      const Time& t) {
    const auto h = static_cast<double>(at.step);
    const auto longest = static_cast<double>(at.longest);
    if (4 * h > longest || steps_left(at, t) < steps_worth_a_switch(size_)) {
      return false;
    }
    const values x = values_in(state);
    const values slope = values_in(dxdt);
    const values peaks = peaks_in(at.test);
    const bool vanishes = has_vanishing_component(
        x, slope, peaks, at.way.to < t ? Time(-at.longest) : at.longest, limit);
    const bool is_urgent = at.is_forced || h < 1e-4 * longest;
    const bool has_front = at.test.has_front(state);
    if (!vanishes && !is_urgent && !has_front &&
        !is_calm(x, slope, peaks, at.test.noise(), at.step)) {
      return false;
    }
    const double rate = rate_at(at.derive, at.test, state, dxdt, t);
    if (has_front && rate * h * steps_left(at, t) > 4 * steps_worth_a_switch(size_)) {
      return true;
    }
    return vanishes ? rate * longest > limit.rate / 4 : rate * h > (at.is_forced ? 0.01 : 1);
  }

  // The largest eigenvalue of any lane's Jacobian.
  double rate_at(const system& derive, const test_type& test, const Crisp& x, const Crisp& dxdt,
                 const Time& t) {
    using std::sqrt;
    // A component that holds only rounding noise must be nudged by more than that.
    values scales = peaks_in(test);
    for (std::size_t k = 0; k < size_; ++k) {
      scales[k] = scales[k] + test.noise()[k] / sqrt(epsilon<T>());
    }
    return largest_rate<lanes_type, Time>(field_of(derive), values_in(x), values_in(dxdt), scales,
                                          t);
  }

  // Goes on from x at t while it makes headway. After each step to `next` it calls pass(from, to),
  // which is to move x, and returns where the stretch ends if that is so.
  template <class Pass>
  ODEINT_FUZZY_OUTLINE Time run(const handover& at, const Crisp& x, const Crisp& dxdt, Crisp& next,
                                Time t, Pass pass) {
    const typename bdf_type::field f = field_of(at.derive);
    const Time first = at.is_forced ? Time(at.step / 4) : at.step;
    bdf_.start(values_in(x), values_in(dxdt), t, at.way.to < t ? Time(-first) : first,
               work_worth_a_switch(size_, steps_left(at, t)));
    marks since{t, t, t};
    for (std::size_t tries = 1, failures = 0;
         failures < most_failures && !lags(at, tries, t, since); ++tries) {
      require_progress(tries, t, at.way, true);
      at.test.noise().note_try(failures == 0, at.derive, x, t, at.way.to - at.way.from);
      if (!takes_step(at, f, x, next, t)) {
        failures = gives_way(at, t) ? most_failures : failures + 1;
        continue;
      }
      failures = 0;
      if (const auto end = pass(t, bdf_.reached()); end || bdf_.reached() == at.way.to) {
        return end.value_or(at.way.to);
      }
      t = bdf_.reached();
      if (drops_decays() && 4 * (t - since.regrowth) > at.longest) {
        since.regrowth = t;
        has_regrown = !(regrowth_rate<lanes_type, Time>(f, bdf_.now(), peaks_in(at.test), t) *
                            static_cast<double>(at.way.to - t) <
                        1);
        if (has_regrown) {
          return t;
        }
      }
    }
    // Nothing would watch for that from here on.
    has_regrown = is_committed(at);
    return t;
  }

  // Within the last step.
  void state_at(const Time& t, Crisp& x) {
    bdf_.state_at(t, between_);
    copy(between_, x);
  }

private:
  // In a row; and the tries between two looks at the headway, and between two long ones.
  static constexpr std::size_t most_failures = 20, window = 64, long_window = 4096;

  // The times of the last looks.
  struct marks {
    Time headway, long_headway, regrowth;
  };

  // Explicit ones.
  static double steps_left(const handover& at, const Time& t) {
    return static_cast<double>(absolute<Time>(at.way.to - t) / at.step);
  }

  // Whether the Jacobian is so dense that explicit steps cost less. Throws if those would not end.
  bool gives_way(const handover& at, const Time& t) const {
    if (bdf_.is_too_dense() && !at.is_forced && steps_left(at, t) > 1e7) {
      throw step_error(
          message("the system is stiff at t = ", t, ", and its ", size_,
                  " components are coupled too densely for implicit steps: the limit is ",
                  lane_matrix<lanes_type>::most_entries,
                  " entries in the factors of its Jacobian. Make a sum over all components a "
                  "component of its own"),
          static_cast<double>(t));
    }
    return bdf_.is_too_dense();
  }

  // An implicit step costs about as much as two explicit ones. Even if it is the longer, it may be
  // stuck at a blow-up, or slide along a jump.
  bool lags(const handover& at, std::size_t tries, const Time& t, marks& since) const {
    if (tries % window != 0) {
      return false;
    }
    const bool is_dearer =
        absolute<Time>(t - std::exchange(since.headway, t)) < 2 * window * at.step;
    return (is_dearer && tries > window && !at.is_forced && !is_committed(at)) ||
           (tries % long_window == 0 &&
            absolute<Time>(t - std::exchange(since.long_headway, t)) < at.longest / 1000);
  }

  bool takes_step(const handover& at, const typename bdf_type::field& f, const Crisp& x,
                  Crisp& next, const Time& t) {
    at.test.set_implicit_units(x, bdf_.last_change(), bdf_.decay_rates(at.longest), limit,
                               bdf_.units, bdf_.floors);
    if (!bdf_.attempt(f, at.way.to, at.longest)) {
      return false;
    }
    copy(bdf_.next(), next);
    const auto derive = [&](const Crisp& y, Crisp& dydt) { at.derive(y, dydt, bdf_.reached()); };
    if (at.test.jumps_a_barrier(x, next, bdf_.reached() - t, point_, slope_, derive)) {
      bdf_.reject(0.4);
      return false;
    }
    for_each_value<Value>(
        error_, [&](std::size_t k, Value& value) { value = as_value<Value>(bdf_.error(k)); });
    bdf_.accept(limit.rate);
    copy(bdf_.now(), next);
    at.test.note_step(x, next, slope_, error_, bdf_.reached());
    return true;
  }

  bool is_committed(const handover& at) const {
    return drops_decays() && has_lost_component(bdf_.now(), peaks_in(at.test));
  }

  static void copy(const Crisp& from, values& to) {
    for_each_value<Value>(from,
                          [&](std::size_t k, const Value& value) { to[k] = as_lanes(value); });
  }
  static void copy(const values& from, Crisp& to) {
    for_each_value<Value>(to,
                          [&](std::size_t k, Value& value) { value = as_value<Value>(from[k]); });
  }
  static values values_in(const Crisp& x) {
    values made(count_values<Value>(x));
    copy(x, made);
    return made;
  }
  values peaks_in(const test_type& test) const {
    values all(size_);
    for (std::size_t k = 0; k < size_; ++k) {
      all[k] = test.peak(k);
    }
    return all;
  }
  typename bdf_type::field field_of(const system& derive) {
    return [this, &derive](const values& x, values& dxdt, const Time& t) {
      copy(x, point_);
      derive(point_, slope_, t);
      copy(slope_, dxdt);
    };
  }

  std::size_t size_;
  bdf_type bdf_;
  Crisp point_, slope_, error_;
  values between_;
};

} // namespace odeint_fuzzy::detail
