#pragma once

#include <cstddef>

namespace odeint_fuzzy::detail {

// How a state is spread over processes. external/mpi.hpp specialises this.
template <class State>
struct distribution {
  static constexpr bool is_spread = false;

  // Combines one value from each process, in order, and gives all of them the result.
  template <class Value, class Combine>
  static Value reduce(const State& /*x*/, Value own, Combine /*combine*/) {
    return own;
  }
  // The sum of `own` over the processes before this one.
  static std::size_t sum_before(const State& /*x*/, std::size_t /*own*/) { return 0; }
};

template <class State>
bool on_any_rank(const State& x, bool here) {
  return distribution<State>::reduce(x, here, [](bool a, bool b) { return a || b; });
}

} // namespace odeint_fuzzy::detail
