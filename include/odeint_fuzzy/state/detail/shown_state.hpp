#pragma once

#include <odeint_fuzzy/state/detail/comparison.hpp>

namespace odeint_fuzzy::detail {

template <class State>
void nest_cuts(State& x) {
  if constexpr (is_fuzzy_state<State>) {
    visit_components([](auto& u) { close_gaps(u); }, x);
  }
}

// How the user's x stands to the state that a stepper has computed.
//
// Where width can shrink, a stepper keeps its state as computed, noise and all: a slow breakdown
// would vanish if each step's share of it were evened out. Users see that state with nested cuts.
class shown_state {
public:
  bool hides_noise = false;
  // The stepper has moved on, and nobody has looked at x since.
  bool is_behind = false;

  // Whether the run can go on from `computed`. The same on every rank.
  template <class State>
  bool stands_for(const State& x, const State& computed) const {
    return is_behind || (hides_noise ? is_nested_form(x, computed) : !differ(x, computed));
  }

  template <class State>
  ODEINT_FUZZY_OUTLINE void update(State& x, const State& computed) {
    is_behind = false;
    x = computed;
    if (hides_noise) {
      nest_cuts(x);
    }
  }

private:
  template <class State>
  static bool is_nested_form(const State& x, State computed) {
    nest_cuts(computed);
    return !differ(x, computed);
  }
};

} // namespace odeint_fuzzy::detail
