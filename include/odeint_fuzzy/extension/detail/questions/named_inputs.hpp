#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <odeint_fuzzy/extension/answers.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/input_space.hpp>
#include <odeint_fuzzy/system/detail/parameters.hpp>

namespace odeint_fuzzy::detail {

// All of a system's parameters. The uncertain ones are inputs of the run, and have no value here.
template <class T>
struct named_parameters {
  std::vector<std::optional<T>> values;
  name_list names;

  template <class Number, class System>
  static named_parameters of(const System& system) {
    return {crisp_parameters<Number>(system), parameter_names<Number>(system)};
  }
};

inline std::string start_name(const name_list& components, std::size_t k) {
  return components.empty() ? "x[" + std::to_string(k) + ']' : components[k];
}

// Of the components, and then of the uncertain parameters.
template <class T>
name_list input_names(std::size_t count, const name_list& components,
                      const named_parameters<T>& parameters) {
  name_list names;
  for (std::size_t k = 0; k < count; ++k) {
    names.push_back(start_name(components, k));
  }
  for (std::size_t k = 0; k < parameters.values.size(); ++k) {
    if (!parameters.values[k]) {
      names.push_back(parameters.names[k]);
    }
  }
  return names;
}

// The inputs of the trajectory from a point. The components' names may be empty.
template <class T>
crisp_inputs<T> inputs_at(const input_space<T>& space, const T* point, const name_list& components,
                          const named_parameters<T>& parameters) {
  crisp_inputs<T> inputs;
  std::size_t k = 0;
  for (; k < space.components(); ++k) {
    inputs.start.push_back(space.input(k, point));
    inputs.names.push_back(start_name(components, k));
    inputs.is_fuzzy.push_back(space.is_fuzzy(k));
  }
  for (const std::optional<T>& value : parameters.values) {
    inputs.parameters.push_back(value ? *value : space.input(k++, point));
    inputs.is_fuzzy.push_back(!value);
  }
  inputs.names.insert(inputs.names.end(), parameters.names.begin(), parameters.names.end());
  return inputs;
}

} // namespace odeint_fuzzy::detail
