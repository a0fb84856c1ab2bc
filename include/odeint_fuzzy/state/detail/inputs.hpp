#pragma once

#include <cstddef>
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
