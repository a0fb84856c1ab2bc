#pragma once

#include <cstddef>
#include <string>
#include <type_traits>
#include <vector>

#include <odeint_fuzzy/state/detail/components.hpp>

// The names that a state's type gives its components.
namespace odeint_fuzzy::detail {

using name_list = std::vector<std::string>;

template <class S>
constexpr bool has_names() {
  if constexpr (is_component<S> || !is_state<S> || distribution<S>::is_spread) {
    return false;
  } else if constexpr (lists_members<S>) {
    return names_members<S>;
  } else {
    return has_names<std::decay_t<decltype(*first_of(std::declval<S&>()))>>();
  }
}

// As they are written in a model, where x is called `own`. A struct at the top needs no name.
template <class S>
void append_names(const S& x, const std::string& own, bool is_top, name_list& names) {
  if constexpr (is_component<S>) {
    names.push_back(own);
  } else if constexpr (names_members<S>) {
    std::size_t n = 0;
    for_each_member<S>([&](auto member) {
      append_names(x.*member, (is_top ? "" : own + '.') + S::fuzzy_names[n++], false, names);
    });
  } else if constexpr (has_names<S>()) {
    auto at = first_of(x);
    for (std::size_t n = 0; n < length_of(x); ++n, ++at) {
      append_names(*at, own + '[' + std::to_string(n) + ']', false, names);
    }
  } else {
    for (std::size_t n = 0, count = count_components(x); n < count; ++n) {
      names.push_back(own + '[' + std::to_string(n) + ']');
    }
  }
}

// Those given, or else x's own. Empty if there are neither.
template <class State>
name_list names_of([[maybe_unused]] const State& x, name_list given = {}) {
  if constexpr (has_names<State>()) {
    if (given.empty()) {
      append_names(x, "x", true, given);
    }
  }
  return given;
}

// For a message.
inline std::string component_label(const name_list& names, std::size_t k) {
  return phrase("component ", k, k < names.size() ? " (" + names[k] + ')' : "");
}

} // namespace odeint_fuzzy::detail
