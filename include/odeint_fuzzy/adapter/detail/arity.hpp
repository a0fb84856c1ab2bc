#pragma once

// odeint spells the number of operands into its names: for_each3, scale_sum2.
// clang-format off
#define ODEINT_FUZZY_UP_TO_14(X) \
  X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14)
#define ODEINT_FUZZY_UP_TO_15(X) ODEINT_FUZZY_UP_TO_14(X) X(15)
// clang-format on
