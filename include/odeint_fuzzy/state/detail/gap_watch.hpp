#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include <odeint_fuzzy/state/detail/validity.hpp>

namespace odeint_fuzzy::detail {

// An amount beside the size of a component.
template <class Real>
struct gap_tolerance {
  Real absolute = 0, relative = 0;
};

// Tells a breakdown from an inversion that is only noise.
template <class Real>
class gap_watch {
public:
  // The two ends of a component that are furthest out of order.
  struct closed_gap {
    std::size_t component;
    end_pair ends;
    Real floor; // where it counts as closing: 0, or the noise that it held before the step
  };

  // The largest size and width that a component has had at a restart. Noise made then outlives it.
  struct extent {
    Real size = 0, width = 0;
  };

  void forget() {
    peaks_.clear();
    excused_.clear();
  }

  // An inversion of this depth in component k is known to be an error, and no breakdown.
  void excuse(std::size_t k, const Real& depth) {
    excused_.resize(peaks_.size());
    excused_[k] = depth;
  }

  template <class State>
  void measure(const State& x) {
    peaks_.resize(count_components(x));
    visit_indexed(
        0, [&](std::size_t k, const auto& u) { raise_peak(k, u); }, x);
  }

  // By the index among this process's components.
  const extent& peak(std::size_t k) const { return peaks_[k]; }

  // The least width of a fuzzy component at its peak, in units of a tolerance; at most 1.
  Real narrowest(const gap_tolerance<Real>& unit) const {
    Real least = 1;
    for (const extent& each : peaks_) {
      if (each.width > 0) {
        least = (std::min<Real>)(least, each.width / (unit.absolute + unit.relative * each.size));
      }
    }
    return least;
  }

  // The first component of a measured state that no small correction would make a fuzzy number.
  template <class State>
  fault find_unordered(const State& x, std::size_t first, const Real& steps,
                       const gap_tolerance<Real>& tolerance) const {
    fault found;
    visit_indexed(
        first,
        [&](std::size_t k, const auto& u) {
          const Real size = peaks_[k - first].size;
          const Real allowed = noise_of<real_t<State>>(size) +
                               drift_of<real_t<State>>(peaks_[k - first], steps) +
                               size / 1'000'000 + with_excuse(k - first, tolerance).absolute +
                               tolerance.relative * size;
          if (!found.found && may_be_inverted(u) && inversion_depth(u) > allowed) {
            found = fault_at(u, k, deepest_inversion(u).outer_level());
          }
        },
        x);
    return first_on_any_rank(x, found);
  }

  // Finds the components, in order, that the step of dt from `before` to `after` broke down.
  // `steps` tells how many the run has taken, roughly.
  template <class State, class Time>
  void inspect(const State& before, const State& after, const Time& dt, const case_list& cases,
               std::size_t first, const Real& steps, const gap_tolerance<Real>& tolerance) {
    closed.clear();
    visit_indexed(
        first,
        [&](std::size_t k, const auto& old, const auto& u) {
          if (cases[k] == shrinking_case(dt) && may_be_inverted(u)) {
            raise_peak(k - first, old);
            raise_peak(k - first, u);
            inspect_number(k, old, u, peaks_[k - first], steps, with_excuse(k - first, tolerance));
          }
        },
        before, after);
  }

  std::vector<closed_gap> closed;

private:
  gap_tolerance<Real> with_excuse(std::size_t k, gap_tolerance<Real> tolerance) const {
    tolerance.absolute += excused_.empty() ? Real(0) : excused_[k];
    return tolerance;
  }

  template <class T>
  static Real noise_of(const Real& size) {
    return noise_epsilons * static_cast<Real>(epsilon<T>()) * size +
           static_cast<Real>((std::numeric_limits<T>::min)());
  }

  // Increments of a few epsilons round the same way step after step, and move neighbouring ends
  // past each other.
  template <class T>
  static Real drift_of(const extent& peak, const Real& steps) {
    return (std::min<Real>)(steps * static_cast<Real>(epsilon<T>()) * peak.size, peak.width / 16);
  }

  template <class Number>
  void raise_peak(std::size_t k, const Number& u) {
    peaks_[k] = {larger(peaks_[k].size, static_cast<Real>(magnitude(u))),
                 larger(peaks_[k].width, static_cast<Real>(u.upper(0) - u.lower(0)))};
  }

  template <class T, std::size_t L>
  void inspect_number(std::size_t component, const fuzzy_number<T, L>& old,
                      const fuzzy_number<T, L>& u, const extent& peak, const Real& steps,
                      const gap_tolerance<Real>& tolerance) {
    const Real noise = noise_of<T>(peak.size);
    const Real allowed = noise + tolerance.absolute + tolerance.relative * peak.size;
    // A solution that has decayed far below its peak can still break down. Noise does not deepen
    // once it is this plain to see.
    const Real visible =
        static_cast<Real>(magnitude(u)) / 1024 + noise_of<T>(0) + tolerance.absolute;
    const auto closes = [&](const end_pair& ends, const Real& drift) {
      const auto was = static_cast<Real>(ends.gap_in(old));
      const auto is = static_cast<Real>(ends.gap_in(u));
      const Real most = allowed + drift;
      const bool found =
          is < -most || (is < -noise && was > 8 * most) || (was < -visible && is < was);
      if (found) {
        closed.push_back({component, ends, std::clamp<Real>(was, -most, 0)});
      }
      return found;
    };
    if (!closes(deepest_inversion(u), drift_of<T>(peak, steps))) {
      closes({0, 2 * u.levels() - 1, u.levels()}, 0);
    }
  }

  std::vector<extent> peaks_;
  std::vector<Real> excused_;
};

} // namespace odeint_fuzzy::detail
