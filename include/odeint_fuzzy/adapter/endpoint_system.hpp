#pragma once

#include <cstddef>
#include <memory>
#include <utility>

#include <odeint_fuzzy/adapter/detail/passes.hpp>
#include <odeint_fuzzy/number/differentiability.hpp>

namespace odeint_fuzzy {
namespace detail {

template <class System>
inline constexpr bool is_inclusion_system = false;

// A system may leave a derivative unset, or add to it.
template <class State>
void clear(State& dxdt) {
  if constexpr (is_fuzzy_state<State>) {
    visit_components(
        [](auto& u) {
          transform_into(
              u, [](const auto& x) { return x.of(0); }, u);
        },
        dxdt);
  }
}

// Turns the right-hand side into that of the ends under (ii). `first` is the index of this
// process's first component.
template <class Algebra, class State>
void exchange_ends(Algebra& algebra, State& dxdt, const case_list& cases, std::size_t first) {
  if constexpr (is_fuzzy_state<State>) {
    const auto exchange = [](auto& u) ODEINT_FUZZY_KERNEL {
      transform_into(
          u, [](const auto& x) ODEINT_FUZZY_KERNEL { return x.exchanged(); }, u);
    };
    if (cases.is_list()) {
      visit_indexed(
          first,
          [&](std::size_t k, auto& u) {
            if (cases[k] == differentiability::ii) {
              exchange(u);
            }
          },
          dxdt);
    } else if (cases.contains(differentiability::ii)) {
      for_each(algebra, exchange, dxdt);
    }
  }
}

} // namespace detail

/// The equations for the ends of a fuzzy system, for any stock odeint stepper:
/// `integrate_const(runge_kutta4<number>{}, endpoint_system(system, differentiability::ii), ...)`.
/// This library's steppers take the cases themselves, and the plain system.
template <class System>
class endpoint_system {
  static_assert(!detail::is_inclusion_system<System>,
                "an inclusion_system has no cases: give it to the stepper as it is");

public:
  endpoint_system(System system, case_list cases)
      : system_(std::move(system)), cases_(std::make_shared<const case_list>(std::move(cases))) {}

  template <class State, class Deriv, class Time>
  void operator()(const State& x, Deriv& dxdt, const Time& t) const {
    std::size_t first = 0;
    if (cases_->is_list()) {
      cases_->require_components(detail::total_components(x));
      first = detail::first_component(x);
    }
    detail::clear(dxdt);
    detail::unwrap(system_)(x, dxdt, t);
    fuzzy_algebra algebra;
    detail::exchange_ends(algebra, dxdt, *cases_, first);
  }

private:
  mutable System system_;
  // Shared and constant, because odeint copies the system for every step.
  std::shared_ptr<const case_list> cases_;
};

namespace detail {

template <class System>
inline constexpr bool is_endpoint_system = false;
template <class System>
inline constexpr bool is_endpoint_system<endpoint_system<System>> = true;

} // namespace detail
} // namespace odeint_fuzzy
