#pragma once

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <boost/numeric/odeint/util/resizer.hpp>
#include <cstddef>
#include <functional>
#include <memory>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/stepper/default_starter.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/fixed_stepper.hpp>
#include <odeint_fuzzy/stepper/detail/run/other_ranges.hpp>

namespace odeint_fuzzy {

/// An odeint stepper for any general linear method, explicit or implicit. `Method` has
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
class glm_stepper : public detail::fixed_stepper<Method, State, Value, Time, Algebra, Operations,
                                                 InitializingStepper> {
  static_assert(detail::is_sound_method<Method>());
  static_assert(std::is_same_v<State, Deriv>, "the derivative must have the type of the state");

  using base =
      detail::fixed_stepper<Method, State, Value, Time, Algebra, Operations, InitializingStepper>;
  using base::run_, base::starter_;

public:
  using stepper_type = glm_stepper;
  using resizer_type = Resizer;
  using method_type = Method;
  using initializing_stepper_type = InitializingStepper;
  using step_storage_type = typename detail::lent_storage<State, base::nodes>::buffer;
  using stepper_category = boost::numeric::odeint::stepper_tag;

  /// Start-up takes one step fewer than this.
  static constexpr std::size_t steps = base::nodes;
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
    step_in_place(system, x, t, dt);
  }
  /// Spares a copy of the parameters.
  template <class... Parts, class StateInOut, class GivenTime>
  void do_step(const generic_system<Parts...>& system, StateInOut&& x, const GivenTime& t,
               const Time& dt) {
    step_in_place(system, x, t, dt);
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
    run_.disinherit();
    detail::require_step(static_cast<Time>(t), dt);
    const bool continues =
        run_.clock.resume(static_cast<Time>(t), dt, detail::time_epsilon<Time, GivenTime>());
    detail::as_state<State>(
        x, [&](State& own_x) { this->restart(own_x, static_cast<Time>(t), dt, continues); });
    for (std::size_t taken = 1; taken < steps; ++taken) {
      detail::as_state<State>(x, [&](State& own_x) {
        const auto start = [&](const Time& from, const Time& h) {
          if (run_.history.is_empty()) {
            this->restart(own_x, from, h, true);
          }
          this->starter_step(detail::unwrap(starter), f, from, h);
          this->show(own_x);
        };
        if constexpr (detail::is_eventful<System>) {
          const Time rounding = detail::time_epsilon<Time, GivenTime>();
          this->step_through_events(system, own_x, static_cast<Time>(t), dt, rounding,
                                    [&](const Time& from, const Time& h) {
                                      if (h != dt || run_.history.is_running()) {
                                        run_.history.drop();
                                      }
                                      start(from, h);
                                    });
          if (run_.clock.last_dt() != dt) {
            run_.history.drop();
          }
        } else {
          start(static_cast<Time>(t), dt);
        }
      });
      t += static_cast<GivenTime>(dt);
    }
  }

  template <class System, class StateInOut, class GivenTime>
  void initialize(System system, StateInOut& x, GivenTime& t, const Time& dt) {
    initialize(std::ref(starter_), std::move(system), x, t, dt);
  }

  /// True once start-up is over.
  bool is_initialized() const { return steps == 1 || run_.history.is_running(); }

  /// Of an Adams method, as in odeint: `[j].m_v` is the derivative j + 1 steps back. The last
  /// entry, which no step would read, is not kept. The reference is current until the next step.
  step_storage_type& step_storage() {
    static_assert(detail::step_plan<Method>::is_adams, "only Adams methods have a step_storage()");
    run_.history.interrupt();
    return this->storage_.lend(run_.history);
  }
  step_storage_type step_storage() const { return glm_stepper(*this).step_storage(); }

  InitializingStepper& initializing_stepper() { return starter_; }
  const InitializingStepper& initializing_stepper() const { return starter_; }

  /// For implicit stages: the relative change at which the iteration stops, by default 16 epsilons,
  /// and the number of iterations after which it goes over to Newton's method, and
  /// that throws convergence_error.
  void set_iteration(const Value& tolerance, unsigned max_iterations) {
    if (!(tolerance > Value(0) && tolerance < Value(1)) || max_iterations == 0) {
      detail::fail("the iteration needs a tolerance between 0 and 1 and at least one round, not ",
                   tolerance, " and ", max_iterations);
    }
    run_.history.engine.implicit.limits = {static_cast<detail::real_t<State>>(tolerance),
                                           max_iterations};
    run_.disinherit();
  }

  /// For Newton's method: the derivative of component k depends on components k - below to
  /// k + above alone.
  void set_bandwidth(std::size_t below, std::size_t above) {
    static_assert(decltype(run_.history.engine)::has_newton,
                  "only an implicit method on one process has a Jacobian");
    run_.history.engine.implicit.newton.jacobian.below = below;
    run_.history.engine.implicit.newton.jacobian.above = above;
    this->reconfigure();
  }

private:
  template <class, class, class, class, class>
  friend class detail::drive;

  template <class System, class StateInOut, class GivenTime>
  ODEINT_FUZZY_INLINE void step_in_place(System& system, StateInOut& x, const GivenTime& t,
                                         const Time& dt) {
    const Time rounding = detail::time_epsilon<Time, GivenTime>();
    run_.template inherit<System>(detail::heirs::parent, std::addressof(x), static_cast<Time>(t),
                                  dt);
    detail::as_state<State>(x, [&](State& own_x) ODEINT_FUZZY_KERNEL {
      const auto step = [&](const Time& from, const Time& h) ODEINT_FUZZY_KERNEL {
        this->follow(system, own_x, detail::one_step_walk<Time>{from, h}, rounding);
      };
      if constexpr (detail::is_eventful<System>) {
        this->step_through_events(system, own_x, static_cast<Time>(t), dt, rounding, step);
      } else {
        step(static_cast<Time>(t), dt);
      }
    });
  }
};

namespace detail {

template <class... Parameters>
inline constexpr bool follows_walks<glm_stepper<Parameters...>> = true;

} // namespace detail

} // namespace odeint_fuzzy
