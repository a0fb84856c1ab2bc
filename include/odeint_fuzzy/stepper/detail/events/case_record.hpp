#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/number/detail/real.hpp>
#include <odeint_fuzzy/number/differentiability.hpp>

namespace odeint_fuzzy::detail {

// The cases of the moment. The vectors cover this process's components.
struct case_record {
  case_list cases;
  bool has_i = true, has_ii = false;
  // The case that the rule last asked for. It acts only when that changes.
  std::vector<differentiability> sides;
  // When the run began and, once there has been a switch, when each component took its case.
  long double began = 0;
  std::vector<long double> switched;

  long double since(std::size_t k) const { return switched.empty() ? began : switched[k]; }

  // How many steps of dt the run is old at t.
  template <class Time>
  Time age(const Time& t, const Time& dt) const {
    return absolute<Time>((t - static_cast<Time>(began)) / dt);
  }

  void set(case_list next) {
    cases = std::move(next);
    has_i = cases.contains(differentiability::i);
    has_ii = cases.contains(differentiability::ii);
  }
};

} // namespace odeint_fuzzy::detail
