#pragma once

#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

#include <odeint_fuzzy/state/detail/names.hpp>

namespace odeint_fuzzy::detail {

// Takes the `{}` in `observer({})`, which would fit its options and a copy equally well.
enum class no_options {};

// Calls visit(alpha, lower, upper) for each level of a component of x. A crisp scalar is one cut at
// alpha = 1, and a number without a grid takes that of `model`.
template <class Component, class Visitor>
void for_each_cut(const Component& u, const Component& model, Visitor visit) {
  if constexpr (is_number<Component>) {
    const Component& gridded = access::storage(u).has_grid() ? u : model;
    for (std::size_t j = 0; j < gridded.levels(); ++j) {
      visit(gridded.alpha(j), u.lower(j), u.upper(j));
    }
  } else {
    static_assert(std::is_same_v<Component, real_t<Component>>, "a complex state has no cuts");
    visit(Component(1), u, u);
  }
}

// The first component that has a grid, or any. Null for an empty state.
template <class State>
const component_t<State>* grid_model(const State& x) {
  const component_t<State>* model = nullptr;
  visit_components(
      [&](const auto& u) {
        if constexpr (is_fuzzy_state<State>) {
          model = model != nullptr && access::storage(*model).has_grid() ? model : &u;
        } else {
          model = &u;
        }
      },
      x);
  return model;
}

inline void require_names(const std::vector<std::string>& names, std::size_t components) {
  if (!names.empty() && names.size() != components) {
    fail(names.size(), " names were given for ", components, " components");
  }
}

// Those chosen, or all if none is.
template <class Indices>
Indices chosen_components(Indices chosen, std::size_t count) {
  for (const std::size_t component : chosen) {
    if (component >= count) {
      fail("there is no component ", component, " among ", count, " to show");
    }
  }
  if (chosen.empty()) {
    chosen.resize(count);
    std::iota(chosen.begin(), chosen.end(), std::size_t{0});
  }
  return chosen;
}

inline std::string component_name(const std::vector<std::string>& names, std::size_t component,
                                  std::size_t count) {
  return !names.empty() ? names[component]
         : count == 1   ? "x"
                        : "x[" + std::to_string(component) + "]";
}

} // namespace odeint_fuzzy::detail
