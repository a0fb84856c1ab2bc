#pragma once

#include <algorithm>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <boost/numeric/odeint/util/resizer.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/stepper/default_starter.hpp>
#include <odeint_fuzzy/stepper/detail/events/cross_events.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/engine.hpp>
#include <odeint_fuzzy/stepper/detail/run/drivers.hpp>
#include <odeint_fuzzy/stepper/detail/run/memory.hpp>
#include <odeint_fuzzy/stepper/detail/run/node_spacing.hpp>
#include <odeint_fuzzy/stepper/detail/run/other_ranges.hpp>
#include <odeint_fuzzy/stepper/detail/run/stock_stepper.hpp>

namespace odeint_fuzzy {

/// An odeint stepper for any explicit or diagonally implicit general linear method. `Method` has
/// the static members `order`, `inputs` and `coefficients`; see glm/methods.hpp.
///
/// It starts itself, and starts again when t, the direction or the state is not what its last step
/// left. Adams methods take any change of dt in their stride; other multivalue methods restart.
/// If a step throws, x is as it was before, and the stepper can go on.
template <class Method, class State, class Value = detail::default_value_t<State>,
          class Deriv = State, class Time = Value, class Algebra = detail::default_algebra_t<State>,
          class Operations = detail::default_operations_t<State>,
          class Resizer = boost::numeric::odeint::initially_resizer,
          class InitializingStepper =
              default_starter<Method::order, State, Value, Time, Algebra, Operations>>
class glm_stepper
    : public detail::stepper_base<glm_stepper<Method, State, Value, Deriv, Time, Algebra,
                                              Operations, Resizer, InitializingStepper>,
                                  State, Value, Deriv, Time, Algebra, Operations, Resizer> {
  static_assert(detail::is_sound_method<Method>());

  using base =
      detail::stepper_base<glm_stepper, State, Value, Deriv, Time, Algebra, Operations, Resizer>;
  using plan = detail::step_plan<Method>;
  using engine_type = detail::engine<Method, State, Value, Operations>;
  using own_starter = default_starter<Method::order, State, Value, Time, Algebra, Operations>;
  using base::clock_, base::tracker_;
  friend base;

public:
  using method_type = Method;
  using initializing_stepper_type = InitializingStepper;
  using stepper_category = boost::numeric::odeint::stepper_tag;

  /// Start-up takes one step fewer than this.
  static constexpr std::size_t steps = (std::max<std::size_t>)(plan::nodes, 1);
  static constexpr typename base::order_type order_value = Method::order;

  glm_stepper() : glm_stepper(differentiability::i) {}
  glm_stepper(const Algebra& algebra)
      : glm_stepper(differentiability::i, on_breakdown::raise, algebra) {}
  explicit glm_stepper(case_list cases, on_breakdown policy = on_breakdown::raise,
                       const Algebra& algebra = Algebra())
      : base(std::move(cases), policy, algebra) {}

  typename base::order_type order() const { return order_value; }

  /// x is a State or, at the cost of two copies, another range of the same components.
  template <class System, class StateInOut, class GivenTime>
  void do_step(System system, StateInOut&& x, const GivenTime& t, const Time& dt) {
    auto f = this->endpoints_of(system);
    detail::as_state<State>(x, [&](State& state) ODEINT_FUZZY_KERNEL {
      step(f, state, static_cast<Time>(t), dt, detail::time_epsilon<Time, GivenTime>());
    });
  }

  template <class System, class StateIn, class GivenTime, class StateOut>
  void do_step(System system, const StateIn& in, const GivenTime& t, StateOut&& out,
               const Time& dt) {
    detail::copy_state<State>(in, out);
    do_step(std::move(system), out, t, dt);
  }

  /// Advances x and t by `steps - 1` steps of `starter`: anything with do_step(system, x, t, dt).
  template <class Starter, class System, class StateInOut, class GivenTime>
  void initialize(Starter starter, System system, StateInOut& x, GivenTime& t, const Time& dt) {
    auto f = this->endpoints_of(system);
    detail::require_step(static_cast<Time>(t), dt);
    const bool continues =
        clock_.continues_at(static_cast<Time>(t), dt, detail::time_epsilon<Time, GivenTime>());
    detail::as_state<State>(
        x, [&](State& state) { begin(state, static_cast<Time>(t), dt, continues); });
    for (std::size_t taken = 1; taken < steps; ++taken) {
      detail::as_state<State>(x, [&](State& state) {
        start_step(detail::unwrap(starter), f, state, static_cast<Time>(t), dt);
      });
      t += static_cast<GivenTime>(dt);
    }
  }

  template <class System, class StateInOut, class GivenTime>
  void initialize(System system, StateInOut& x, GivenTime& t, const Time& dt) {
    initialize(std::ref(starter_), std::move(system), x, t, dt);
  }

  /// True once start-up is over.
  bool is_initialized() const { return steps == 1 || phase_ == phase::running; }

  InitializingStepper& initializing_stepper() { return starter_; }
  const InitializingStepper& initializing_stepper() const { return starter_; }

  /// For implicit stages: the relative change at which the iteration stops, by default 16 epsilons,
  /// and the number of iterations after which it throws convergence_error.
  void set_iteration(const Value& tolerance, unsigned max_iterations) {
    if (!(tolerance > Value(0) && tolerance < Value(1)) || max_iterations == 0) {
      detail::fail("the iteration needs a tolerance between 0 and 1 and at least one round, not ",
                   tolerance, " and ", max_iterations);
    }
    engine_.iteration_tolerance = static_cast<detail::real_t<State>>(tolerance);
    engine_.max_iterations = max_iterations;
  }

private:
  enum class phase : unsigned char { empty, starting, running };
  // Unless a step of the method is taken, x is as it was and the history is dropped.
  enum class outcome : unsigned char { taken, not_tried, needs_restart, holds_event };

  void drop_history() {
    phase_ = phase::empty;
    steady_dt_ = std::numeric_limits<Time>::quiet_NaN();
  }

  template <class System>
  ODEINT_FUZZY_INLINE void step(System& f, State& x, const Time& t, const Time& dt,
                                const Time& rounding) {
    const bool is_steady = dt == steady_dt_ && clock_.is_near(t) && !is_reshaped(x);
    const outcome result = is_steady ? method_step(f, x, t, dt, false) : outcome::not_tried;
    if (ODEINT_FUZZY_RARELY(result != outcome::taken)) {
      unsteady_step(f, x, t, dt, rounding, result);
    }
  }

  ODEINT_FUZZY_INLINE bool is_reshaped(const State& x) const {
    return detail::on_any_rank(x, !detail::same_shape(x, engine_.state()));
  }

  template <class System>
  ODEINT_FUZZY_INLINE outcome method_step(System& f, State& x, const Time& t, const Time& dt,
                                          bool is_short) {
    const unsigned findings = engine_.step(this->m_algebra, f, x, t, dt,
                                           {options_.watch_gaps, options_.exchange_sum, is_short});
    if (ODEINT_FUZZY_RARELY(findings != 0 || tracker_.has_rule())) {
      if (const outcome result = review(x, t, dt, findings); result != outcome::taken) {
        return result;
      }
    }
    engine_.accept(is_short);
    clock_.set(t + dt, dt);
    return outcome::taken;
  }

  ODEINT_FUZZY_OUTLINE outcome review(State& x, Time t, Time dt, unsigned findings) {
    const auto take_back = [&](outcome why) {
      x = engine_.state();
      drop_history();
      return why;
    };
    if ((findings & detail::finding::edited) != 0) {
      return take_back(outcome::needs_restart);
    }
    try {
      if ((findings & detail::finding::non_finite) != 0) {
        detail::require_finite(x, Time(t + dt));
      }
      return tracker_.finds_event(engine_.state(), x, t + dt, dt) ? take_back(outcome::holds_event)
                                                                  : outcome::taken;
    } catch (...) {
      take_back(outcome::needs_restart);
      throw;
    }
  }

  // Any step but one more of the same length. `result` is what came of trying it as such.
  template <class System>
  ODEINT_FUZZY_OUTLINE void unsteady_step(System f, State& x, Time t, Time dt, Time rounding,
                                          outcome result) {
    detail::require_step(t, dt);
    steady_dt_ = std::numeric_limits<Time>::quiet_NaN();
    const bool continues = clock_.continues_at(t, dt, rounding);
    if (!continues || phase_ == phase::empty || clock_.reverses(dt) || !can_take(dt) ||
        is_reshaped(x) || (phase_ == phase::starting && detail::differ(x, engine_.state()))) {
      begin(x, t, dt, continues);
    }
    // Twice at most: after a restart the history is x's own.
    while (phase_ == phase::running && result != outcome::holds_event) {
      const bool is_even = !plan::is_adams || spacing_.is_even(dt);
      const bool is_short = plan::is_adams && steps > 1 && spacing_.is_short(dt);
      result =
          set_weights(dt, is_even) ? method_step(f, x, t, dt, is_short) : outcome::needs_restart;
      if (result == outcome::taken) {
        spacing_.advance(dt);
        steady_dt_ = is_even && !is_short ? dt : steady_dt_;
        return;
      }
      begin(x, t, dt, true);
    }
    if (result == outcome::holds_event) {
      // A one-step method can stop anywhere inside the step. It also has the last word on whether
      // there is a breakdown, as it has no parasitic solutions to make a faded gap oscillate.
      own_starter starter(this->m_algebra);
      start_step(starter, f, x, t, dt);
    } else {
      start_step(starter_, f, x, t, dt);
    }
  }

  // A driver's last step before an output may differ from the others by the rounding of t.
  bool can_take(const Time& dt) const {
    const Time change = detail::absolute<Time>(dt - clock_.last_dt());
    return plan::is_adams || plan::values == 1 ||
           change <= (std::min<Time>)(clock_.slack(), detail::absolute(dt) / 1e9);
  }

  // False if the past nodes lie so close, beside dt, that the weights would magnify rounding error.
  bool set_weights(const Time& dt, bool is_even) {
    if constexpr (plan::is_adams) {
      if (!is_even) {
        using number = std::conditional_t<std::is_same_v<Value, float>, double, Value>;
        const auto method = Method::on_nodes(spacing_.template nodes<number>(dt));
        engine_.set_weights(method, static_cast<Value>(dt));
        static const double limit =
            detail::gain_of(Method::coefficients) /
            std::cbrt(static_cast<double>(detail::epsilon<detail::real_t<State>>()));
        return detail::gain_of(method) <= limit;
      }
    }
    engine_.set_weights(Method::coefficients, static_cast<Value>(dt));
    return true;
  }

  ODEINT_FUZZY_OUTLINE void begin(const State& x, const Time& t, const Time& dt, bool continues) {
    drop_history();
    constexpr std::size_t for_the_starter = 8;
    detail::require_memory_for(engine_type::buffer_count + for_the_starter, x);
    this->begin_history(x, t, dt, continues);
    engine_.begin(x);
    derivatives_.clear();
    spacing_ = {};
    phase_ = phase::starting;
    if (steps == 1 && !engine_type::loads_newest()) {
      derivatives_.assign(plan::nodes, x);
      finish_start(dt);
    }
  }

  void finish_start(const Time& dt) {
    options_.watch_gaps = tracker_.watches_gaps(dt);
    options_.exchange_sum = detail::is_fuzzy_state<State> && plan::is_adams &&
                            plan::active_stages == 0 && tracker_.exchanges() &&
                            !tracker_.cases().is_list();
    if (options_.exchange_sum) {
      for (State& derivative : derivatives_) {
        this->exchange(derivative);
      }
    }
    std::reverse(derivatives_.begin(), derivatives_.end());
    engine_.load(this->m_algebra, std::exchange(derivatives_, {}), static_cast<Value>(dt));
    phase_ = phase::running;
    if constexpr (std::is_same_v<InitializingStepper, own_starter>) {
      starter_.release();
    }
  }

  // A step by a one-step method, through whatever events it holds. It adds a node to the history.
  template <class Starter, class System>
  ODEINT_FUZZY_OUTLINE void start_step(Starter& starter, System& f, State& x, const Time& t,
                                       const Time& dt) {
    State slope = x;
    State& next = engine_.state();
    std::optional<State> next_slope;

    const bool adds_node =
        phase_ == phase::starting && steps > 1 && !(plan::is_adams && spacing_.is_short(dt));
    const bool completes =
        phase_ == phase::starting && derivatives_.size() + (adds_node ? 2 : 1) == steps;
    bool switched = false;
    try {
      f(x, slope, t);
      if constexpr (std::is_same_v<Starter, own_starter>) {
        starter.do_step(std::ref(f), next, slope, t, dt);
      } else {
        detail::prepare_starter(starter, x);
        starter.do_step(f, next, t, dt);
      }
      switched = detail::cross_events(
          tracker_, x, next, t, dt, [&](State& y, const Time& from, const Time& h) {
            own_starter(this->m_algebra).do_step(std::ref(f), y, from, h);
          });
      if (completes && !switched && engine_type::loads_newest()) {
        f(next, next_slope.emplace(next), Time(t + dt));
      }
      tracker_.announce();
      tracker_.settle();
    } catch (...) {
      next = x;
      tracker_.undo();
      throw;
    }
    x = next;

    clock_.set(t + dt, dt);
    if (switched || phase_ == phase::running) {
      drop_history();
      return;
    }
    spacing_.advance(dt);
    if (adds_node) {
      derivatives_.push_back(std::move(slope));
    }
    if (completes) {
      derivatives_.push_back(std::move(next_slope).value_or(x));
      finish_start(dt);
    }
  }

  // dt while steps of that length can follow each other without any preparation, else NaN.
  Time steady_dt_ = std::numeric_limits<Time>::quiet_NaN();
  phase phase_ = phase::empty;
  detail::step_options options_{};
  engine_type engine_;
  detail::node_spacing<Time, steps> spacing_;
  // Collected during start-up, the oldest first.
  std::vector<State> derivatives_;
  InitializingStepper starter_;
};

namespace detail {

template <class... Parameters>
inline constexpr bool remembers_its_run<glm_stepper<Parameters...>> = true;

} // namespace detail
} // namespace odeint_fuzzy
