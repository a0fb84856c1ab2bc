#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include <odeint_fuzzy/number/detail/state.hpp>
#include <odeint_fuzzy/number/differentiability.hpp>
#include <odeint_fuzzy/number/errors.hpp>

// Decides whether a state is still finite and still made of fuzzy numbers, and words the errors.
namespace odeint_fuzzy::detail {

// Where a fault lies. Plain data, so that processes can pass it round.
struct fault {
  bool found = false;
  std::size_t component = 0, level = 0;
  double alpha = 1, lower = 0, upper = 0;
  // For a breakdown: the alpha of the cut that leaves this one, or `alpha` if its own ends cross.
  double inner_alpha = 1;
};

template <class Number>
fault fault_at(const Number& u, std::size_t component, std::size_t level) {
  const auto plain = [](const auto& x) { return static_cast<double>(x); };
  return {true,
          component,
          level,
          plain(u.alpha(level)),
          plain(u.lower(level)),
          plain(u.upper(level)),
          plain(u.alpha((std::min)(level + 1, u.levels() - 1)))};
}

template <class State>
fault first_anywhere(const State& x, const fault& here) {
  return distribution<State>::reduce(x, here, [](fault a, fault b) { return a.found ? a : b; });
}

template <class State>
fault find_non_finite(const State& x) {
  fault first;
  visit_indexed(
      first_component(x),
      [&](std::size_t component, const auto& u) {
        if (first.found || is_finite(magnitude(u))) {
          return;
        }
        if constexpr (is_fuzzy_state<State>) {
          std::size_t j = 0;
          while (j + 1 < u.levels() && is_finite(u.lower(j)) && is_finite(u.upper(j))) {
            ++j;
          }
          first = fault_at(u, component, j);
        } else {
          const auto value = static_cast<double>(magnitude(u));
          first = {true, component, 0, 1, value, value};
        }
      },
      x);
  return first_anywhere(x, first);
}

inline non_finite_error non_finite_at(const fault& at, double t) {
  return {message("component ", at.component, " is not finite at t = ", t, ": [", at.lower, ", ",
                  at.upper, "] at level ", at.level, " (alpha = ", at.alpha,
                  "). The solution blows up, the step is too long for the method, or the system "
                  "returned NaN"),
          t, at.component, at.level, at.alpha};
}

template <class State, class Time>
ODEINT_FUZZY_OUTLINE void require_finite(const State& x, const Time& t) {
  if (const fault at = find_non_finite(x); at.found) {
    throw non_finite_at(at, static_cast<double>(t));
  }
}

inline breakdown_error breakdown_at(const fault& at, double t, differentiability under) {
  const bool crosses = at.inner_alpha == at.alpha;
  return {message("component ", at.component, " stops being a fuzzy number under ", under,
                  " at t = ", t, ": at level ", at.level, " (alpha = ", at.alpha, ") the cut [",
                  at.lower, ", ", at.upper,
                  crosses ? "] closes and its ends cross" : "] ceases to hold the one above it",
                  ". Stop earlier, use ", other(under),
                  ", or give the stepper on_breakdown::switch_over or on_breakdown::keep_going"),
          t, at.component, at.level, at.alpha};
}

// How far below zero a gap may lie through truncation error, for steppers that know.
template <class Real>
struct gap_tolerance {
  Real absolute = 0, relative = 0;
};

// Tells a breakdown from a gap that has faded into noise.
template <class Real>
class gap_watch {
public:
  struct closed_gap {
    std::size_t component, index;
    Real floor; // where it counts as closing: 0, or the noise that it held before the step
    Real noise;
  };

  void forget() { peaks_.clear(); }

  // Notes the size of each component. Noise made at that size outlives it.
  template <class State>
  void measure(const State& x) {
    peaks_.resize(count_components(x));
    visit_indexed(
        0, [&](std::size_t k, const auto& u) { raise_peak(k, u); }, x);
  }

  // The gaps that the step of dt from `before` to `after` closed, in order.
  template <class State, class Time>
  const std::vector<closed_gap>& inspect(const State& before, const State& after, const Time& dt,
                                         const case_list& cases, std::size_t first,
                                         const gap_tolerance<Real>& tolerance) {
    closed_.clear();
    visit_indexed(
        first,
        [&](std::size_t k, const auto& old, const auto& u) {
          if (cases[k] == shrinking_case(dt) && may_have_gap_below(u, real_t<State>(0))) {
            raise_peak(k - first, old);
            raise_peak(k - first, u);
            inspect_number(k, old, u, peaks_[k - first], tolerance);
          }
        },
        before, after);
    return closed_;
  }

  const std::vector<closed_gap>& closed() const { return closed_; }
  void clear() { closed_.clear(); }

private:
  template <class Number>
  void raise_peak(std::size_t k, const Number& u) {
    peaks_[k] = larger(peaks_[k], static_cast<Real>(magnitude(u)));
  }

  template <class T, std::size_t L>
  void inspect_number(std::size_t component, const fuzzy_number<T, L>& old,
                      const fuzzy_number<T, L>& u, const Real& peak,
                      const gap_tolerance<Real>& tolerance) {
    const auto size = static_cast<Real>(magnitude(u));
    const auto tiny = static_cast<Real>((std::numeric_limits<T>::min)());
    const Real noise = noise_epsilons * static_cast<Real>(epsilon<T>()) * peak + tiny;
    const Real allowed = noise + tolerance.absolute + tolerance.relative * peak;
    // A solution that has decayed far below its peak can still break down. Noise does not deepen
    // once it is this plain to see.
    const Real visible = size / 1024 + tiny + tolerance.absolute;
    if (!may_have_gap_below(u, static_cast<T>(-(std::min)(noise, visible)))) {
      return;
    }
    for (std::size_t index = 0; index < gap_count(u); ++index) {
      const auto was = static_cast<Real>(gap(old, index));
      const auto is = static_cast<Real>(gap(u, index));
      const bool was_wide_open = was > 8 * allowed;
      if (is < -allowed || (is < -noise && was_wide_open) || (was < -visible && is < was)) {
        closed_.push_back({component, index, std::clamp<Real>(was, -allowed, 0), allowed});
      }
    }
  }

  std::vector<Real> peaks_;
  std::vector<closed_gap> closed_;
};

} // namespace odeint_fuzzy::detail
