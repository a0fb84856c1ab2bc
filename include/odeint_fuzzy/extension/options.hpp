#pragma once

#include <cstddef>

namespace odeint_fuzzy {

/// Errors here are relative to the width of each component's support.
struct extension_options {
  /// How near the search comes to each end. The tolerance of a step follows from it.
  double tolerance = 1e-6;
  /// If you lower it, a step whose search ends with a larger error throws budget_error. Steps
  /// whose error stays above it, however fine they are made, throw step_error.
  double error_limit = 1e-3;
  /// How many trajectories are kept from one output to the next. If you lower it, it also limits
  /// the work of a step, which then throws budget_error.
  std::size_t max_trajectories = 10'000;
  /// A search that takes over a second draws a bar on stderr, if that is a terminal.
  bool show_progress = false;
};

} // namespace odeint_fuzzy
