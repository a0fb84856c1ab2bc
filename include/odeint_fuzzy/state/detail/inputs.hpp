#pragma once

#include <cstddef>
#include <type_traits>
#include <vector>

#include <odeint_fuzzy/number/measures.hpp>
#include <odeint_fuzzy/state/detail/components.hpp>

namespace odeint_fuzzy::detail {

template <class State>
std::vector<component_t<State>> listed_components(const State& x) {
  std::vector<component_t<State>> all;
  visit_components([&](const auto& u) { all.push_back(u); }, x);
  return all;
}

// The inputs of a run: its components at the start, and then its uncertain parameters.
template <class Number>
std::vector<Number> inputs_of(std::vector<Number> components,
                              const std::vector<Number>& parameters) {
  components.insert(components.end(), parameters.begin(), parameters.end());
  return components;
}

// u with run-time levels, or from there back to those of Number.
template <class Number, class T, std::size_t L>
Number with_levels_of(const fuzzy_number<T, L>& u) {
  if constexpr (std::is_same_v<Number, fuzzy_number<T, L>>) {
    return u;
  } else {
    Number made;
    if constexpr (has_run_time_levels<Number>) {
      static const alpha_grid even(u.levels());
      made = Number::triangular(0, 0, 0, even);
    }
    for (std::size_t j = 0; j < made.levels(); ++j) {
      made.set_ends(j, u.lower(j), u.upper(j));
    }
    return made;
  }
}

// A number on the grid that the inputs of a run share. Each of them must be a fuzzy number.
template <class Number>
Number common_grid_of_inputs(const std::vector<Number>& inputs) {
  Number model;
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    if (!is_fuzzy_number(inputs[k])) {
      fail("input ", k,
           " of the run (components count first, then fuzzy parameters) is no fuzzy number: ",
           phrase(inputs[k]));
    }
    model = on_common_grid(model, inputs[k]);
  }
  return model;
}

} // namespace odeint_fuzzy::detail
