#pragma once

#include <boost/numeric/odeint/algebra/default_operations.hpp>
#include <boost/numeric/odeint/stepper/base/algebra_stepper_base.hpp>
#include <boost/numeric/odeint/util/state_wrapper.hpp>
#include <functional>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/state/detail/shown_state.hpp>
#include <odeint_fuzzy/stepper/detail/events/case_tracker.hpp>
#include <odeint_fuzzy/stepper/detail/run/clock.hpp>
#include <odeint_fuzzy/stepper/detail/run/drivers.hpp>
#include <odeint_fuzzy/stepper/detail/run/heritable.hpp>
#include <odeint_fuzzy/stepper/detail/run/system_caller.hpp>
#include <odeint_fuzzy/stepper/detail/run/timed_edits.hpp>
#include <odeint_fuzzy/system/detail/generic_evaluator.hpp>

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
// system. History is what the stepper keeps of its past steps, and provides drop().
template <class History, class State, class Value, class Time, class Algebra, class Operations>
class stepper_base : public boost::numeric::odeint::algebra_stepper_base<Algebra, Operations>,
                     public own_stepper {
  static_assert(
      is_state<State>,
      "a state must be a fuzzy number, a scalar, a container of them with begin() and end(), or a "
      "struct with fuzzy_members; an mpi_state needs <odeint_fuzzy/external/mpi.hpp>");
  static_assert(!std::numeric_limits<real_t<State>>::is_integer,
                "a state cannot be made of integers");
  static_assert(!is_fuzzy_state<State> ||
                    !std::is_same_v<Operations, boost::numeric::odeint::default_operations>,
                "default_operations would step a fuzzy state with interval arithmetic, which is "
                "wrong: use fuzzy_operations");

public:
  using state_type = State;
  using value_type = Value;
  using deriv_type = State;
  using time_type = Time;
  using order_type = unsigned short;
  using wrapped_state_type = boost::numeric::odeint::state_wrapper<State>;
  using wrapped_deriv_type = boost::numeric::odeint::state_wrapper<State>;
  using algebra_stepper_base_type =
      boost::numeric::odeint::algebra_stepper_base<Algebra, Operations>;

  /// The case that each component is in now.
  const case_list& cases() const { return run_.tracker.cases(); }

  /// Sets the cases for the next step, and for every later run.
  void set_cases(case_list cases) {
    run_.tracker.configure(std::move(cases));
    reconfigure();
  }

  on_breakdown policy() const { return run_.tracker.policy; }
  void set_policy(on_breakdown policy) {
    run_.tracker.policy = policy;
    reconfigure();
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
    run_.tracker.set_rule(
        [rule](const State& x, const Time& t, std::vector<long double>& values) mutable {
          const result signs = rule(x, t);
          values.clear();
          visit_components(
              [&](const auto& value) { values.push_back(static_cast<long double>(value)); }, signs);
        });
    reconfigure();
  }

  /// Calls `listener` for each switch. Copies of the stepper call copies of the listener, so let it
  /// refer to what it fills.
  void on_switch(std::function<void(const switch_event&)> listener) {
    run_.tracker.listener = std::move(listener);
    run_.disinherit();
  }

  /// Makes the stepper like a new one with these settings. Needed only when the system changes.
  void reset() {
    run_.tracker.rewind();
    run_.clock = {};
    reconfigure();
  }

  /// Never needed: the stepper sizes itself, and restarts when the state's size changes.
  template <class AnyState>
  void adjust_size(const AnyState& /*x*/) {}

protected:
  stepper_base(case_list cases, on_breakdown policy, const Algebra& algebra)
      : algebra_stepper_base_type(algebra) {
    run_.tracker.configure(std::move(cases));
    run_.tracker.policy = policy;
  }

  friend void stand_alone(stepper_base& stepper) { stepper.run_.disinherit(); }
  friend run_clock<Time>& clock_of(stepper_base& stepper) { return stepper.run_.clock; }

  void reconfigure() {
    run_.history.drop();
    run_.disinherit();
  }

  // The system for the ends, under the cases of the moment.
  template <bool MaySlice = true, class System>
  auto endpoints_of(System& system) {
    using plain = bare_t<System>;
    static_assert(!is_endpoint_system<std::remove_const_t<plain>>,
                  "endpoint_system is for odeint's own steppers: give this one the plain system, "
                  "and the cases in its constructor");
    static_assert(std::is_invocable_v<plain&, const State&, State&, const Time&>,
                  "the system is called as system(const State& x, State& dxdt, Time t)");
    slicer<State>::template check_promise<plain, Time>();
    return [this, &f = bare(system)](const State& x, State& dxdt, const Time& asked,
                                     bool exchanged = true) ODEINT_FUZZY_KERNEL {
      const Time t = is_eventful<System> ? window_.confine(asked) : asked;
      if constexpr (is_inclusion_system<std::remove_const_t<plain>>) {
        if (run_.tracker.exchanges() || run_.clock.last_dt() < 0) {
          fail("an inclusion_system holds under (i) and forwards in time, but at t = ", t,
               run_.tracker.exchanges() ? " a component is under (ii)" : " the step is negative");
        }
      }
      if constexpr (MaySlice && slicer<State>::template can_pay<plain>) {
        auto faster = [&](const State& y, State& dydt, const Time& s) {
          evaluator_(race_, this->m_algebra, f, y, dydt, s);
        };
        run_.call(faster, x, dxdt, t);
      } else {
        run_.call(f, x, dxdt, t);
      }
      if (is_fuzzy_state<State> && exchanged && run_.tracker.exchanges()) {
        exchange(dxdt);
      }
    };
  }

  ODEINT_FUZZY_OUTLINE void exchange(State& dxdt) {
    exchange_ends(this->m_algebra, dxdt, run_.tracker.cases(), run_.tracker.first());
  }

  // The checks and settings with which every history begins. `continues` is false for a new run.
  void begin_history(const State& x, const Time& t, const Time& dt, bool continues) {
    require_finite(x, t);
    if (!continues) {
      run_.tracker.rewind();
    }
    run_.tracker.attach(x, t, dt);
    run_.clock.set(t, dt);
    run_.call.forget();
  }

  // Where width can only grow, an inversion is an error, and would grow too.
  ODEINT_FUZZY_OUTLINE void settle(State& computed) {
    run_.shown.hides_noise = run_.tracker.close_growing_gaps(computed);
  }

  struct run {
    History history;
    shown_state shown;
    case_tracker<State, Time> tracker;
    run_clock<Time> clock;
    system_caller<State> call;
  };
  heritable<run> run_;
  race race_;
  generic_evaluator<State> evaluator_;
  // Of the step in hand, if the system has events.
  time_window<Time> window_;
};

} // namespace odeint_fuzzy::detail
