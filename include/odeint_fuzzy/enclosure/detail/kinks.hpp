#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/node_ranges.hpp>

// With d = a - b, the larger of a and b is the smooth b + slope d, plus the residual
// max(d, 0) - slope d. That holds for any slope, and the chord's makes the residual least.
namespace odeint_fuzzy::detail::proof {

// The residual is convex in d and is 0 at 0, so its range is the hull of 0 and its two ends.
inline interval residual_of(const interval& d, double slope) {
  if (!is_bounded(d)) {
    return interval::empty();
  }
  const auto at = [&](double end) {
    return end > 0 ? (slope == 1 ? interval(0) : (1.0 - interval(slope)) * end)
                   : (slope == 0 ? interval(0) : interval(slope) * -end);
  };
  const interval ends = hull(at(d.lower()), at(d.upper()));
  return zero_in(d) ? hull(ends, 0.0) : ends;
}

template <class Ranges = node_ranges<>>
class kinks {
public:
  // The nodes of the maxima, and the ranges of their d as last measured.
  std::vector<std::size_t> nodes;
  std::vector<interval> differences;

  void take_up(const tape& system) {
    nodes.clear();
    std::vector<std::size_t> tests;
    for (std::size_t i = 0; i < system.nodes.size(); ++i) {
      if (system.nodes[i].does == operation::maximum) {
        nodes.push_back(i);
        tests.push_back(system.nodes[i].test);
      }
    }
    behind_ = tests.empty() ? tests : nodes_behind(system, tests);
    differences.resize(nodes.size());
  }

  // Throws unproved.
  void measure(const tape& system, const std::vector<interval>& box, const interval& t) {
    if (!nodes.empty()) {
      ranges_.set_inputs(system, box);
      ranges_.evaluate(system, behind_, t);
    }
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      differences[n] = ranges_[system.nodes[nodes[n]].test];
    }
  }

  // Sets each slope to the chord's, and the node before it to the middle of the residual. True if
  // that has changed the tape.
  bool smooth(tape& system) const {
    bool has_changed = false;
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      const interval& d = differences[n];
      const double slope = d.lower() >= 0                   ? 1
                           : d.upper() > 0 && is_bounded(d) ? d.upper() / (d.upper() - d.lower())
                                                            : 0;
      const double middle = is_bounded(d) ? centre(residual_of(d, slope)) : 0;
      interval& factor = system.nodes[nodes[n]].factor;
      has_changed = has_changed || middle != 0 || !equal(factor, interval(slope));
      factor = slope;
      system.nodes[nodes[n] - 1].factor = middle;
    }
    return has_changed;
  }

  // Of the n-th on a smoothed tape.
  interval residual(const tape& system, std::size_t n) const {
    return residual_of(differences[n], system.nodes[nodes[n]].factor.lower());
  }

private:
  Ranges ranges_;
  std::vector<std::size_t> behind_;
};

// A tape whose values are those of the given one on this box. Throws unproved.
template <class Tape>
Tape without_kinks(Tape system, const std::vector<interval>& box, const interval& t) {
  kinks<> all;
  all.take_up(system);
  all.measure(system, box, t);
  all.smooth(system);
  for (std::size_t n = 0; n < all.nodes.size(); ++n) {
    system.nodes[all.nodes[n] - 1].factor = all.residual(system, n);
  }
  return system;
}

} // namespace odeint_fuzzy::detail::proof
