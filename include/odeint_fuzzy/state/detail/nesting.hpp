#pragma once

#include <odeint_fuzzy/state/detail/comparison.hpp>

// Where width can shrink, a stepper keeps its state as computed, noise and all: a slow breakdown
// would vanish if each step's share of it were evened out. Users see that state with nested cuts.
namespace odeint_fuzzy::detail {

template <class State>
void nest_cuts(State& x) {
  if constexpr (is_fuzzy_state<State>) {
    visit_components([](auto& u) { close_gaps(u); }, x);
  }
}

// Whether `shown` is what nest_cuts makes of `computed`, on every rank.
template <class State>
bool is_nested_form(const State& shown, const State& computed) {
  bool same = same_shape(shown, computed);
  if (same) {
    visit_components(
        [&](const auto& u, const auto& original) {
          auto v = original;
          nest_cuts(v);
          same = same && u == v;
        },
        shown, computed);
  }
  return !on_any_rank(shown, !same);
}

} // namespace odeint_fuzzy::detail
