#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include <odeint_fuzzy/state/detail/validity.hpp>

namespace odeint_fuzzy::detail {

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
