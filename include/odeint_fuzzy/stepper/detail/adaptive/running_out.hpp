#pragma once

#include <cstddef>
#include <type_traits>

#include <odeint_fuzzy/state/detail/components.hpp>

namespace odeint_fuzzy::detail {

// What runs out, as under a square root, reaches the edge of the domain in a finite time, and every
// step would pass it. So this sets the ends to zero that get there within `instant`. False if there
// is none.
template <class State, class Real>
bool empty_what_runs_out(State& x, const State& slope, const Real& instant) {
  bool has_emptied = false;
  const auto emptied = [&](const Real& end, const Real& rate) {
    const bool runs_out =
        end != 0 && (end < 0 ? end + instant * rate >= 0 : end + instant * rate <= 0);
    has_emptied = has_emptied || runs_out;
    return runs_out ? Real(0) : end;
  };
  visit_components(
      [&](auto& u, const auto& rate) {
        if constexpr (is_fuzzy_state<State>) {
          u = on_common_grid(u, rate);
          for (std::size_t j = 0; j < u.levels(); ++j) {
            u.set_ends(j, emptied(u.lower(j), rate.lower(j)), emptied(u.upper(j), rate.upper(j)));
          }
        } else if constexpr (std::is_same_v<component_t<State>, Real>) {
          u = emptied(u, rate);
        }
      },
      x, slope);
  return on_any_rank(x, has_emptied);
}

} // namespace odeint_fuzzy::detail
