#pragma once

#include <algorithm>
#include <boost/numeric/odeint/algebra/array_algebra.hpp>
#include <boost/numeric/odeint/algebra/range_algebra.hpp>
#include <boost/numeric/odeint/algebra/vector_space_algebra.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/flow.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/implicit_phase.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/sliding.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/state_cache.hpp>

namespace odeint_fuzzy::detail {

// The default flow: the Dormand-Prince pair, with a relative error test in each lane. Where a
// cohort turns out stiff, it goes on by BDF, and comes back if that makes no headway.
template <class Field, class Crisp, class Value, class T, class Time>
class dopri_flow {
  using lanes_type = typename lanes_in<Value>::type;
  using test_type = relative_test<Crisp, Value, T, Time>;
  static constexpr bool is_scalar = std::is_same_v<Crisp, Value>;

public:
  static constexpr std::size_t lanes = lanes_type::size;
  static constexpr bool takes_the_drivers_steps = false;
  static constexpr bool has_floors = false;

  dopri_flow(Field field, const flow_settings& settings)
      : field_(std::move(field)),
        test_(field_.components(),
              (std::max)(static_cast<T>(settings.tolerance * settings.sharpening()),
                         4 * epsilon<T>())),
        share_(static_cast<Time>(std::ldexp(1.0, -settings.refinements))),
        decays_(settings.quick_decays),
        x_(sized_state<Crisp, Value>(field_.components())),
        slope_(x_),
        next_(x_),
        next_slope_(x_),
        error_(x_),
        start_(x_),
        probe_(x_),
        probe_slope_(x_),
        between_(x_),
        rows_(lanes * field_.components()),
        implicit_(x_) {}

  Field& field() { return field_; }

  arrival<Time> cross(const cohort<T>& group, const stretch<Time>& way,
                      step_watch<T, Time>* watch) {
    load<Value>(group, start_);
    test_.noise().load(group);
    moves_ = lanes_type::gather(
        [&](std::size_t lane) { return T(group.course_of(lane).is_stopped ? -1 : 1); });
    has_stopped_ = any_less(moves_, lanes_type(0));
    const bool may_drop =
        decays_ == decays::dropped && way.from < way.to && !(field_.window.next < way.to);
    implicit_.limit = may_drop                      ? dropped_decay
                      : decays_ == decays::followed ? followed_decay
                                                    : vanishing_decay;
    for (int repeats = 0;; ++repeats) {
      implicit_.has_regrown = has_slid_ = false;
      x_ = start_;
      test_.begin(field_.space(), x_, way.from, repeats > 0);
      if (watch != nullptr) {
        watch->begin(repeats > 0);
      }
      const auto [h, end] = take_steps(group, way, watch);
      if (implicit_.has_regrown) {
        implicit_.limit = vanishing_decay;
      } else if (repeats >= most_repeats ||
                 !test_.lowers_floors(field_.space(), x_, slope_, end.at)) {
        store<Value>(x_, group, end.at);
        test_.noise().store(group);
        for (std::size_t lane = 0; lane < group.count; ++lane) {
          course& own = group.course_of(lane);
          own.next_step = static_cast<double>(h);
          own.noise_bound = (std::max)(own.noise_bound, noise_bound());
        }
        return end;
      }
    }
  }

private:
  // Tries between two looks for stiffness.
  static constexpr std::size_t patience = 24;
  using implicit_type = implicit_phase<Crisp, Value, T, Time>;
  using sliding_type = sliding_watch<Crisp, Value, T, Time>;

  struct stiffness_watch {
    std::size_t waited = 0, wait = patience;
  };

  // Also returns the next step.
  std::pair<Time, arrival<Time>> take_steps(const cohort<T>& group, const stretch<Time>& way,
                                            step_watch<T, Time>* watch) {
    const Time longest = absolute(way.step) * share_;
    const Time resolution = 4 * epsilon<Time>() * (std::max)(absolute(way.from), absolute(way.to));
    Time h = first_step(group, longest);
    Time t = way.from;
    derive(x_, slope_, t);
    sliding_type pace(t, longest);
    stiffness_watch look;
    double error = 0;
    for (bool was_rejected = false; t != way.to;) {
      const Time least = pace.slides() ? (std::max)(resolution, pace.sliding_step()) : resolution;
      const bool is_forced = (std::min)(h, longest) <= least;
      if (ODEINT_FUZZY_RARELY(++look.waited >= (is_forced ? 2 : look.wait)) && !pace.slides()) {
        const Time from = t;
        if (goes_implicit(t, {{}, test_, way, longest, (std::max)(h, least), is_forced}, look,
                          watch)) {
          return {h, {t}};
        }
        if (t != from) {
          error = 1;
          continue;
        }
      }
      const Time next = next_time(t, way.to, is_forced ? least : (std::min)(h, longest));
      error = attempt(t, next);
      if (ODEINT_FUZZY_RARELY(!is_finite(error))) {
        if (test_.run_out(x_, slope_, next - t, is_forced)) {
          derive(x_, slope_, t);
          continue;
        }
        error = is_forced ? force_step(t, next) : error;
      }
      if (ODEINT_FUZZY_RARELY(pace.slides()) && is_forced && !may_slide(pace, error, t, next)) {
        pace.stop();
        continue;
      }
      if (error <= 1 && !is_forced && jumps_a_barrier(t, next)) {
        error = 100;
      }
      const bool is_accepted = error <= 1 || is_forced;
      const double factor = growth_after(error);
      const Time proposed =
          absolute<Time>(next - t) * (was_rejected ? (std::min)(factor, 1.0) : factor);
      h = factor >= 1 ? (std::max)(h, proposed) : proposed;
      was_rejected = !is_accepted;
      pace.note_try(x_, slope_, error_, absolute<Time>(next - t), test_.tolerance());
      if (is_accepted) {
        if (!is_finite(error)) {
          store<Value>(next_, group, next);
        }
        if (!is_forced) {
          test_.note_step(x_, next_, next_slope_, error_, next);
        }
        if (const std::optional<Time> end = pass(watch, t, next)) {
          return {h, {*end}};
        }
        t = next;
        slope_ = next_slope_;
      }
      test_.noise().note_try(error <= 1, field_, x_, t, way.to - way.from);
      if (ODEINT_FUZZY_RARELY(pace.is_due())) {
        require_progress(pace.tries(), t, way, false);
        pace.review(t);
      }
    }
    return {h, {t, pace.tries() <= 1 && error < 0.02}};
  }

  // A slide has no error test, so nothing bounds its noise.
  double noise_bound() const {
    return has_slid_ ? HUGE_VAL
                     : std::sqrt(static_cast<double>(epsilon<T>())) *
                           static_cast<double>(test_.largest_peak());
  }

  // A step that is about right keeps its length, so the next need not wait for this arithmetic.
  ODEINT_FUZZY_INLINE static double growth_after(double error) {
    if (error > 0.35 && error < 0.85) {
      return 1;
    }
    return !is_finite(error) ? 0.2
           : error < 2e-4    ? 5
                             : (std::max)(0.9 * std::pow(static_cast<float>(error), -0.2F), 0.2);
  }

  ODEINT_FUZZY_INLINE bool jumps_a_barrier(const Time& t, const Time& next) {
    return test_.jumps_a_barrier(
        x_, next_, next - t, probe_, probe_slope_,
        [&](const Crisp& x, Crisp& dxdt) { derive_or_nan(x, dxdt, next); });
  }

  ODEINT_FUZZY_OUTLINE void derive_or_nan(const Crisp& x, Crisp& dxdt, const Time& t) {
    try {
      derive(x, dxdt, t);
    } catch (const std::domain_error&) {
      for_each_value<Value>(dxdt, [](std::size_t, Value& slope) {
        slope = Value(std::numeric_limits<T>::quiet_NaN());
      });
    }
  }

  // Moves x_ and t by implicit steps, if they are wanted. True if the stretch is over.
  ODEINT_FUZZY_OUTLINE bool goes_implicit(Time& t, typename implicit_type::handover at,
                                          stiffness_watch& look, step_watch<T, Time>* watch) {
    at.derive = [this](const Crisp& x, Crisp& dxdt, const Time& s) { derive_or_nan(x, dxdt, s); };
    look.waited = 0;
    if (!implicit_.is_wanted(at, x_, slope_, t)) {
      return false;
    }
    bool has_ended = false;
    const Time from = t;
    t = implicit_.run(at, x_, slope_, next_, t, [&](const Time& before, const Time& after) {
      taken_by_ = method::bdf;
      const std::optional<Time> end = pass(watch, before, after);
      has_ended = end.has_value();
      return end;
    });
    look.wait = absolute<Time>(t - from) > 2000 * at.step ? patience : 2 * look.wait;
    derive_or_nan(x_, slope_, t);
    return has_ended || implicit_.has_regrown;
  }

  // Moves x_ along the step just taken. Returns where the watch has ended the stretch, if it has.
  ODEINT_FUZZY_INLINE std::optional<Time> pass(step_watch<T, Time>* watch, const Time& from,
                                               const Time& to) {
    if (watch != nullptr && from != to) {
      if (const Time end = show(*watch, from, to); watch->has_ended()) {
        x_ = state_at(from, to, end);
        return end;
      }
    }
    x_ = next_;
    return std::nullopt;
  }

  static Time first_step(const cohort<T>& group, const Time& longest) {
    double h = group.course_of(0).next_step;
    for (std::size_t lane = 1; lane < group.count; ++lane) {
      h = (std::min)(h, group.course_of(lane).next_step);
    }
    return h > 0 ? static_cast<Time>(h) : longest / 1024;
  }

  ODEINT_FUZZY_INLINE void derive(const Crisp& x, Crisp& dxdt, const Time& t) {
    field_(x, dxdt, t);
    if (ODEINT_FUZZY_RARELY(has_stopped_)) {
      for_each_value<Value>(dxdt, [&](std::size_t, Value& slope) {
        slope = as_value<Value>(if_less(moves_, T(0), T(0), as_lanes(slope)));
      });
    }
  }

  Time show(step_watch<T, Time>& watch, const Time& from, const Time& to) {
    between_.clear(from);
    const std::pair span(from, to);
    return watch.note({from, to, [this, &span](std::size_t lane, const Time& t) {
                         T* const row = &rows_[lane * field_.components()];
                         read_lane<Value>(state_at(span.first, span.second, t), lane, row);
                         return row;
                       }});
  }

  const Crisp& state_at(const Time& from, const Time& to, const Time& t) {
    if (t == from || t == to) {
      return t == from ? x_ : next_;
    }
    return between_.at(t, [&](Crisp& x) {
      if (taken_by_ == method::bdf) {
        implicit_.state_at(t, x);
      } else if (taken_by_ == method::euler) {
        x = x_;
      } else {
        interpolate_step(from, to, t, x);
      }
    });
  }

  ODEINT_FUZZY_FLATTEN void interpolate_step(Time from, Time to, Time t, Crisp& x) {
    stepper_.calc_state(t, x, x_, slope_, from, next_, next_slope_, to);
  }

  // A trial value outside the system's domain only rejects the step, while it can be shorter.
  double attempt(const Time& t, const Time& next) {
    try {
      return step_to(t, next);
    } catch (const std::domain_error&) {
      return std::numeric_limits<double>::infinity();
    }
  }

  // Across a jump the stages of the shortest step may leave the system's domain, and Euler's not.
  ODEINT_FUZZY_OUTLINE double force_step(const Time& t, const Time& next) {
    taken_by_ = method::euler;
    derive_or_nan(x_, next_slope_, next);
    for_each_value<Value>(next_, [&](std::size_t k, Value& value) {
      value =
          as_value<Value>(as_lanes(values_of<Value>(x_)[k]) +
                          static_cast<T>(next - t) * as_lanes(values_of<Value>(next_slope_)[k]));
    });
    derive_or_nan(next_, next_slope_, next);
    return stays_finite(next_) && stays_finite(next_slope_) ? 1 : step_to(t, next);
  }

  ODEINT_FUZZY_FLATTEN double step_to(Time t, Time next) {
    const auto f = [&](const Crisp& x, Crisp& dxdt, const Time& s) {
      derive(x, dxdt, next > t ? (std::min)(s, next) : (std::max)(s, next));
    };
    taken_by_ = method::dopri;
    stepper_.do_step(f, x_, slope_, t, next_, next_slope_, next - t, error_);
    return test_.ratio(x_, next_, error_);
  }

  static bool stays_finite(const Crisp& x) {
    bool all = true;
    for_each_value<Value>(
        x, [&](std::size_t, const Value& value) { all = all && isfinite(as_lanes(value)); });
    return all;
  }

  // Whether the step just tried in a slide may pass. One that has failed its error test, or had
  // none, must be short beside the fastest rate.
  ODEINT_FUZZY_OUTLINE bool may_slide(const sliding_type& pace, double error, const Time& t,
                                      const Time& next) {
    const auto is_stable_at = [&](const Crisp& x, const Crisp& slope, const Time& s) {
      const auto derive = [this](const Crisp& y, Crisp& dydt, const Time& r) {
        derive_or_nan(y, dydt, r);
      };
      const auto h = static_cast<double>(absolute<Time>(next - t));
      return implicit_.rate_at(derive, test_, x, slope, s) * h < 1;
    };
    const bool passes =
        taken_by_ == method::euler
            ? is_stable_at(x_, slope_, t)
            : error <= 1 || (pace.is_tame(error_) && is_stable_at(next_, next_slope_, next));
    has_slid_ = has_slid_ || passes;
    return passes;
  }

  using algebra = std::conditional_t<
      is_scalar, boost::numeric::odeint::vector_space_algebra,
      std::conditional_t<can_resize<Crisp>, boost::numeric::odeint::range_algebra,
                         boost::numeric::odeint::array_algebra>>;

  Field field_;
  test_type test_;
  Time share_;
  decays decays_;
  Crisp x_, slope_, next_, next_slope_, error_, start_, probe_, probe_slope_;
  // Negative in the lanes that have stopped.
  lanes_type moves_;
  bool has_stopped_ = false, has_slid_ = false;
  state_cache<Crisp, Time> between_;
  // The last step. Euler's is too short to have anything within it.
  enum class method : unsigned char { dopri, bdf, euler } taken_by_ = method::dopri;
  std::vector<T> rows_;
  implicit_type implicit_;
  boost::numeric::odeint::runge_kutta_dopri5<Crisp, T, Crisp, Time, algebra> stepper_;
};

} // namespace odeint_fuzzy::detail
