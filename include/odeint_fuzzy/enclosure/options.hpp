#pragma once

#include <cstddef>

namespace odeint_fuzzy {

/// These decide how tight the bounds are and when to give up, and never whether they hold.
struct enclosure_options {
  /// The remainder that is aimed at, over the width of each component's support.
  double tolerance = 1e-3;
  /// About the multiplications that may go to running parts of the inputs' box again, of which 1e9
  /// take a second or so. The looser the proof is, the more of it may be used.
  double budget = 5e9;
  /// The most steps from one output to the next.
  std::size_t max_steps = 100'000;
};

} // namespace odeint_fuzzy
