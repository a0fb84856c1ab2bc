#pragma once

#include <cstddef>
#include <limits>
#include <optional>

#include <odeint_fuzzy/state/detail/gap_watch.hpp>

// What passes between adaptive_stepper and its method. A method has:
//
// - buffer_count, damps_growth, order(), hint() for errors
// - begin(x), has_state(), state(), previous()
// - prepare(f, t): evaluates what it needs at the current state; errors there are final
// - try_step(algebra, f, t, dt, tolerance): a step_verdict; any error leaves state() as it was
// - reject_out_of_domain(): after a domain error in try_step
// - require_finite_trial(t), scratch(0 or 1): after a rejection
// - accept(), take_back(), slope_size(), previous_slope(), which may be null
// - interpolate(algebra, s, out): within the accepted step
// - keep_interpolant(): before state() is moved to a point within it
namespace odeint_fuzzy::detail {

// Each gap must be right to `share` of its own size, or to `floor`; in a component that was zero,
// to `from_zero`.
template <class Real>
struct gap_accuracy {
  Real share;
  gap_tolerance<Real> floor;
  Real from_zero;

  // In units of this accuracy, where `rough` is a worse value of u than it is itself.
  template <class Number>
  Real error_of(const Number& old, const Number& rough, const Number& u) const {
    const bool was_zero = old.lower(0) == 0 && old.upper(0) == 0;
    const Real least = (was_zero ? from_zero : floor.absolute) + floor.relative * magnitude(u);
    return gap_error(old, rough, u, share, Real(least + (std::numeric_limits<Real>::min)()));
  }
};

template <class Real>
struct error_tolerance {
  Real absolute, relative;
  // One absolute tolerance for each of this process's components, or null.
  const Real* absolutes;
  std::optional<gap_accuracy<Real>> gaps;
  // The step joins two neighbouring times. How the system depends on t between them is past
  // knowing, and only the error that comes from its dependence on x counts.
  bool is_at_resolution;

  const Real& absolute_of(std::size_t k) const {
    return absolutes != nullptr ? absolutes[k] : absolute;
  }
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
  // The derivative was the same at both ends.
  bool is_flat = false;
};

} // namespace odeint_fuzzy::detail
