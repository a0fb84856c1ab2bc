#pragma once

#include <boost/numeric/odeint/algebra/default_operations.hpp>
#include <boost/numeric/odeint/stepper/base/algebra_stepper_base.hpp>
#include <boost/numeric/odeint/util/state_wrapper.hpp>
#include <exception>
#include <functional>
#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/stepper/detail/events/case_tracker.hpp>
#include <odeint_fuzzy/stepper/detail/run/clock.hpp>

namespace odeint_fuzzy::detail {

// odeint's default is double; a finer state needs finer coefficients.
template <class State>
using default_value_t =
    std::conditional_t<std::is_same_v<real_t<State>, float>, double, real_t<State>>;
template <class State>
using default_algebra_t = typename boost::numeric::odeint::algebra_dispatcher<State>::algebra_type;
template <class State>
using default_operations_t =
    typename boost::numeric::odeint::operations_dispatcher<State>::operations_type;

// What the fixed and the adaptive steppers share: odeint's types, the cases, and calling the
// system. Stepper provides drop_history().
template <class Stepper, class State, class Value, class Deriv, class Time, class Algebra,
          class Operations, class Resizer>
class stepper_base : public boost::numeric::odeint::algebra_stepper_base<Algebra, Operations> {
  static_assert(is_state<State>,
                "a state must be a fuzzy number, a scalar, or a container of them with begin() and "
                "end(); an mpi_state needs <odeint_fuzzy/external/mpi.hpp>");
  static_assert(!std::numeric_limits<real_t<State>>::is_integer,
                "a state cannot be made of integers");
  static_assert(std::is_same_v<State, Deriv>, "the derivative must have the type of the state");
  static_assert(!is_fuzzy_state<State> ||
                    !std::is_same_v<Operations, boost::numeric::odeint::default_operations>,
                "default_operations would step a fuzzy state with interval arithmetic, which is "
                "wrong: use fuzzy_operations");

public:
  using state_type = State;
  using value_type = Value;
  using deriv_type = Deriv;
  using time_type = Time;
  using resizer_type = Resizer;
  using stepper_type = Stepper;
  using order_type = unsigned short;
  using wrapped_state_type = boost::numeric::odeint::state_wrapper<State>;
  using wrapped_deriv_type = boost::numeric::odeint::state_wrapper<Deriv>;
  using algebra_stepper_base_type =
      boost::numeric::odeint::algebra_stepper_base<Algebra, Operations>;

  /// The case that each component is in now.
  const case_list& cases() const { return tracker_.cases(); }

  /// Sets the cases for the next step, and for every later run.
  void set_cases(case_list cases) {
    tracker_.configure(std::move(cases));
    self().drop_history();
  }

  on_breakdown policy() const { return tracker_.policy; }
  void set_policy(on_breakdown policy) {
    tracker_.policy = policy;
    self().drop_history();
  }

  /// Lets the sign of `rule(x, t)` pick the case: (i) where positive, (ii) where negative. It
  /// returns one real for the whole state, or a container with one for each component.
  template <class Rule>
  void switch_by(Rule rule) {
    static_assert(std::is_invocable_v<Rule&, const State&, const Time&>,
                  "a switching rule is called as rule(x, t)");
    using result = std::decay_t<std::invoke_result_t<Rule&, const State&, const Time&>>;
    static_assert(
        is_crisp<component_t<result>> && !std::is_same_v<component_t<result>, bool>,
        "a switching rule returns a real whose sign picks the case, or a container of them");
    tracker_.set_rule(
        [rule](const State& x, const Time& t, std::vector<long double>& values) mutable {
          const result signs = rule(x, t);
          values.clear();
          visit_components(
              [&](const auto& value) { values.push_back(static_cast<long double>(value)); }, signs);
        });
    self().drop_history();
  }

  /// Calls `listener` for each switch. Copies of the stepper call copies of the listener, so let it
  /// refer to what it fills.
  void on_switch(std::function<void(const switch_event&)> listener) {
    tracker_.listener = std::move(listener);
  }

  /// Makes the stepper like a new one with these settings. Needed only when the system changes.
  void reset() {
    tracker_.rewind();
    clock_ = {};
    self().drop_history();
  }

  /// Never needed: the stepper sizes itself, and restarts when the state's size changes.
  template <class AnyState>
  void adjust_size(const AnyState& /*x*/) {}

protected:
  stepper_base(case_list cases, on_breakdown policy, const Algebra& algebra)
      : algebra_stepper_base_type(algebra) {
    tracker_.configure(std::move(cases));
    tracker_.policy = policy;
  }

  // The system for the ends, under the cases of the moment.
  template <class System>
  auto endpoints_of(System& system) {
    using plain = std::remove_reference_t<decltype(unwrap(system))>;
    static_assert(!is_endpoint_system<std::remove_const_t<plain>>,
                  "endpoint_system is for odeint's own steppers: give this one the plain system, "
                  "and the cases in its constructor");
    static_assert(std::is_invocable_v<plain&, const State&, State&, const Time&>,
                  "the system is called as system(const State& x, State& dxdt, Time t)");
    return [this, &f = unwrap(system)](const State& x, State& dxdt, const Time& t,
                                       bool exchanged = true) ODEINT_FUZZY_KERNEL {
      evaluate(f, x, dxdt, t);
      if (is_fuzzy_state<State> && exchanged && tracker_.exchanges()) {
        exchange(dxdt);
      }
    };
  }

  ODEINT_FUZZY_OUTLINE void exchange(State& dxdt) {
    exchange_ends(this->m_algebra, dxdt, tracker_.cases(), tracker_.first());
  }

  // The checks and settings with which every history begins. `continues` is false for a new run.
  void begin_history(const State& x, const Time& t, const Time& dt, bool continues) {
    require_finite(x, t);
    if (!continues) {
      tracker_.rewind();
    }
    tracker_.attach(x, t);
    clock_.set(t, dt);
    habit_ = habit::unknown;
  }

  case_tracker<State, Time> tracker_;
  run_clock<Time> clock_;

private:
  // With odeint's steppers, a system may leave the derivative of a constant component unset. Here
  // the buffers hold old states, so the first call finds out whether they need clearing.
  enum class habit : unsigned char { writes_all, leaves_some, unknown };

  Stepper& self() { return static_cast<Stepper&>(*this); }

  template <class System>
  ODEINT_FUZZY_INLINE void evaluate(System& system, const State& x, State& dxdt, const Time& t) {
    if (ODEINT_FUZZY_RARELY(habit_ != habit::writes_all)) {
      call_with_care(system, x, dxdt, t);
    } else {
      call(system, x, dxdt, t);
    }
  }

  template <class System>
  ODEINT_FUZZY_OUTLINE void call_with_care(System& system, const State& x, State& dxdt,
                                           const Time& t) {
    const auto call_on = [&](const real_t<State>& filling) {
      visit_components(
          [&](auto& slope, const auto& u) {
            assign_ends(
                slope, [&](auto constant, const auto&) { return constant(filling); }, u);
          },
          dxdt, x);
      call(system, x, dxdt, t);
    };
    if (habit_ == habit::unknown) {
      call_on(std::numeric_limits<real_t<State>>::quiet_NaN());
      habit_ = find_non_finite(dxdt).found ? habit::leaves_some : habit::writes_all;
    }
    if (habit_ == habit::leaves_some) {
      call_on(0);
    }
  }

  template <class System>
  ODEINT_FUZZY_INLINE void call(System& system, const State& x, State& dxdt, const Time& t) {
    if constexpr (distribution<State>::is_spread) {
      // Every process must leave the step if one does.
      std::exception_ptr error;
      try {
        call_here(system, x, dxdt, t);
      } catch (...) {
        error = std::current_exception();
      }
      if (on_any_rank(x, static_cast<bool>(error))) {
        std::rethrow_exception(error
                                   ? error
                                   : std::make_exception_ptr(step_error(
                                         message("the system threw on another process at t = ", t),
                                         static_cast<double>(t))));
      }
    } else {
      call_here(system, x, dxdt, t);
    }
  }

  template <class System>
  ODEINT_FUZZY_INLINE static void call_here(System& system, const State& x, State& dxdt,
                                            const Time& t) {
    system(x, dxdt, t);
    if (ODEINT_FUZZY_RARELY(!same_shape(x, dxdt))) {
      require_fit(x, dxdt);
    }
  }

  // Checked before a pass, so that no pass throws when it is half done.
  ODEINT_FUZZY_OUTLINE static void require_fit(const State& x, State& dxdt) {
    const std::size_t returned = count_components(dxdt);
    if (returned != count_components(x)) {
      dxdt = x;
      fail("the system gave ", returned, " derivatives for ", count_components(x), " components");
    }
    if constexpr (has_run_time_levels<component_t<State>>) {
      visit_components([](const auto& u, const auto& slope) { access::result_for(u, slope); }, x,
                       dxdt);
    }
  }

  habit habit_ = habit::unknown;
};

} // namespace odeint_fuzzy::detail
