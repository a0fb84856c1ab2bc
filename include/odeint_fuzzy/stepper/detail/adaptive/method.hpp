#pragma once

#include <optional>

#include <odeint_fuzzy/state/detail/gap_watch.hpp>

// What passes between adaptive_stepper and its method.
namespace odeint_fuzzy::detail {

template <class Real>
struct error_tolerance {
  Real absolute, relative;
  std::optional<gap_tolerance<Real>> gaps;
};

struct step_verdict {
  bool is_accepted;
  // In units of the tolerance; not finite if the step was not.
  double error;
  // For the length of the next try.
  double factor;
  // The error would allow more than that factor.
  bool is_held_back = false;
  // It is too small to say anything about the next step.
  bool error_is_negligible = false;
};

} // namespace odeint_fuzzy::detail
