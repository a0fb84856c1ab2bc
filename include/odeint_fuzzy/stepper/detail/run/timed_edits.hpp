#pragma once

#include <tuple>
#include <type_traits>

#include <odeint_fuzzy/number/measures.hpp>
#include <odeint_fuzzy/state/detail/validity.hpp>
#include <odeint_fuzzy/system/with_events.hpp>

// The events of at_times, for steppers that move the ends themselves.
namespace odeint_fuzzy::detail {

// Makes the edit of an event, if it has one, with the parameters as they are.
template <class System, class State>
void make_edit(System& system, const timetable::entry& met, State& x, bool must_nest) {
  const std::size_t count = count_components(x);
  timed_events_of(system).with_edit(met, [&](const auto& edit) {
    std::apply(
        [&](const auto&... each) {
          static_assert(
              std::is_invocable_v<decltype(edit), State&, decltype(each)...>,
              "an edit is called as edit(x, [value,] parameters...), here on the fuzzy state and "
              "parameters: declare them auto");
          edit(x, each...);
        },
        parameters_of(bare(system)));
  });
  if (!met.edits) {
    return;
  }
  if (on_any_rank(x, count_components(x) != count)) {
    fail("the edit at t = ", met.time, " leaves ", count_components(x), " of ", count,
         " components");
  }
  if (const fault at = find_non_finite(x); at.found) {
    throw non_finite_edit(at, static_cast<double>(met.time), names_of(x));
  }
  if constexpr (is_fuzzy_state<State>) {
    fault at;
    visit_indexed(
        first_component(x),
        [&](std::size_t k, const auto& u) {
          if (must_nest && !at.found && !is_fuzzy_number(u)) {
            at = fault_at(u, k, deepest_inversion(u).outer_level());
          }
        },
        x);
    if (at = first_on_any_rank(x, at); at.found) {
      throw breakdown_error(
          message("the edit at t = ", met.time, " leaves ",
                  component_label(names_of(x), at.component), " no fuzzy number: the cut [",
                  at.lower, ", ", at.upper, "] at alpha = ", at.alpha,
                  " is reversed, or does not hold those above it"),
          static_cast<double>(met.time), at.component, at.level, at.alpha);
    }
  }
}

} // namespace odeint_fuzzy::detail
