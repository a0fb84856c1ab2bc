#pragma once

#include <algorithm>
#include <cstddef>

#include <odeint_fuzzy/number/differentiability.hpp>
#include <odeint_fuzzy/number/errors.hpp>
#include <odeint_fuzzy/state/detail/names.hpp>

// Finds where a state is not finite, and words the errors for that and for a breakdown.
namespace odeint_fuzzy::detail {

// Where a fault lies. Plain data, so that processes can pass it round.
struct fault {
  bool found = false;
  std::size_t component = 0, level = 0;
  double alpha = 1, lower = 0, upper = 0;
  // For a breakdown: the alpha of the cut that leaves this one, or `alpha` if its own ends cross.
  double inner_alpha = 1;
};

template <class Number>
fault fault_at(const Number& u, std::size_t component, std::size_t level) {
  const auto plain = [](const auto& x) { return static_cast<double>(x); };
  return {true,
          component,
          level,
          plain(u.alpha(level)),
          plain(u.lower(level)),
          plain(u.upper(level)),
          plain(u.alpha((std::min)(level + 1, u.levels() - 1)))};
}

template <class State>
fault first_on_any_rank(const State& x, const fault& here) {
  return distribution<State>::reduce(x, here, [](fault a, fault b) { return a.found ? a : b; });
}

template <class State>
fault find_non_finite(const State& x) {
  fault first;
  visit_indexed(
      first_component(x),
      [&](std::size_t component, const auto& u) {
        if (first.found || is_finite(magnitude(u))) {
          return;
        }
        if constexpr (is_fuzzy_state<State>) {
          std::size_t j = 0;
          while (j + 1 < u.levels() && is_finite(u.lower(j)) && is_finite(u.upper(j))) {
            ++j;
          }
          first = fault_at(u, component, j);
        } else {
          const auto value = static_cast<double>(magnitude(u));
          first = {true, component, 0, 1, value, value};
        }
      },
      x);
  return first_on_any_rank(x, first);
}

inline non_finite_error non_finite_at(const fault& at, double t, const name_list& names) {
  return {message(component_label(names, at.component), " is not finite at t = ", t, ": [",
                  at.lower, ", ", at.upper, "] at level ", at.level, " (alpha = ", at.alpha,
                  "). The solution blows up, the step is too long for the method, or the system "
                  "returned NaN"),
          t, at.component, at.level, at.alpha};
}

inline non_finite_error non_finite_edit(const fault& at, double t, const name_list& names) {
  return {message("the edit at t = ", t, " leaves ", component_label(names, at.component),
                  " not finite: [", at.lower, ", ", at.upper, "] at alpha = ", at.alpha),
          t, at.component, at.level, at.alpha};
}

template <class State, class Time>
ODEINT_FUZZY_OUTLINE void require_finite(const State& x, const Time& t) {
  if (const fault at = find_non_finite(x); at.found) {
    throw non_finite_at(at, static_cast<double>(t), names_of(x));
  }
}

inline breakdown_error breakdown_at(const fault& at, double t, differentiability under,
                                    const name_list& names) {
  const bool crosses = at.inner_alpha == at.alpha;
  return {message(component_label(names, at.component), " stops being a fuzzy number under ", under,
                  " at t = ", t, ": at level ", at.level, " (alpha = ", at.alpha, ") the cut [",
                  at.lower, ", ", at.upper,
                  crosses ? "] closes and its ends cross" : "] ceases to hold the one above it",
                  ". Stop earlier, use ", other_case(under),
                  ", or give the stepper on_breakdown::switch_over or on_breakdown::keep_going"),
          t, at.component, at.level, at.alpha};
}

inline breakdown_error unordered_at(const fault& at, double t, const name_list& names) {
  return {
      message(component_label(names, at.component), " is no fuzzy number at t = ", t, ": at level ",
              at.level, " (alpha = ", at.alpha, ") the cut [", at.lower, ", ", at.upper,
              "] is reversed, or does not hold those above it. To step such ends, give the "
              "stepper on_breakdown::keep_going"),
      t, at.component, at.level, at.alpha};
}

} // namespace odeint_fuzzy::detail
