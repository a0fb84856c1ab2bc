#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/adapter/endpoint_system.hpp>
#include <odeint_fuzzy/state/detail/comparison.hpp>
#include <odeint_fuzzy/state/detail/names.hpp>
#include <odeint_fuzzy/system/generic_system.hpp>

// Taking a system and its parameters apart.
namespace odeint_fuzzy::detail {

template <class System>
inline constexpr bool is_bundle = holds_parameters<std::remove_const_t<System>>;

inline constexpr std::tuple<> no_parameters;

template <class System>
const auto& parameters_of([[maybe_unused]] const System& system) {
  if constexpr (!is_bundle<System>) {
    return no_parameters;
  } else if constexpr (is_inclusion_system<System>) {
    return parameters_of(system_access::inner(system));
  } else {
    return system_access::parameters(system);
  }
}

template <class System>
auto& function_of(System& system) {
  if constexpr (is_bundle<System> && !is_inclusion_system<std::remove_const_t<System>>) {
    return system_access::inner(system);
  } else {
    return system;
  }
}

template <class System>
using parameters_t = std::decay_t<decltype(parameters_of(std::declval<const System&>()))>;
template <class System>
using function_t = std::remove_reference_t<decltype(function_of(std::declval<System&>()))>;

// Not a table, a text or any other object that the system is merely handed.
template <class Parameter, class Number>
constexpr bool holds_numbers() {
  if constexpr (!is_state<Parameter> || std::is_same_v<component_t<Parameter>, char>) {
    return false;
  } else {
    static_assert(!is_fuzzy_state<Parameter> || std::is_same_v<component_t<Parameter>, Number>,
                  "a fuzzy parameter must be made of the state's type of number");
    return std::is_convertible_v<component_t<Parameter>, Number>;
  }
}

template <class Number>
ODEINT_FUZZY_INLINE bool is_uncertain(const Number& u) {
  const auto* const ends = access::storage(u).data();
  return ends[0] != ends[1] || !std::equal(ends + 1, ends + access::storage(u).size(), ends);
}

// All the numbers and reals among the parameters, in a row: the value of each that is crisp.
template <class Number, class System>
std::vector<std::optional<real_t<Number>>> crisp_parameters(const System& system) {
  std::vector<std::optional<real_t<Number>>> row;
  [[maybe_unused]] const auto append_value = [&](const auto& u) {
    if constexpr (std::is_same_v<std::decay_t<decltype(u)>, Number>) {
      row.push_back(is_uncertain(u) ? std::nullopt : std::optional(u.lower(0)));
    } else {
      row.emplace_back(static_cast<real_t<Number>>(u));
    }
  };
  [[maybe_unused]] const auto append = [&](const auto& parameter) {
    if constexpr (holds_numbers<std::decay_t<decltype(parameter)>, Number>()) {
      visit_components(append_value, parameter);
    }
  };
  std::apply([&](const auto&... each) { (append(each), ...); }, parameters_of(system));
  return row;
}

// One for each of those: its member's name, or its place among them, as in p[3].
template <class Number, class System>
name_list parameter_names(const System& system) {
  name_list names;
  [[maybe_unused]] const auto append = [&](const auto& parameter) {
    using given = std::decay_t<decltype(parameter)>;
    if constexpr (has_names<given>()) {
      append_names(parameter, "p", true, names);
    } else if constexpr (holds_numbers<given, Number>()) {
      visit_components(
          [&](const auto&) { names.push_back("p[" + std::to_string(names.size()) + ']'); },
          parameter);
    }
  };
  std::apply([&](const auto&... each) { (append(each), ...); }, parameters_of(system));
  return names;
}

// Those of them that are not crisp. The others may change while a run goes on.
template <class Number, class System>
std::vector<Number> uncertain_parameters(const System& system) {
  std::vector<Number> uncertain;
  [[maybe_unused]] const auto append = [&](const auto& parameter) {
    using given = std::decay_t<decltype(parameter)>;
    if constexpr (holds_numbers<given, Number>() && is_fuzzy_state<given>) {
      visit_components(
          [&](const Number& u) {
            if (is_uncertain(u)) {
              uncertain.push_back(u);
            }
          },
          parameter);
    }
  };
  std::apply([&](const auto&... each) { (append(each), ...); }, parameters_of(system));
  return uncertain;
}

template <class S, class = void>
inline constexpr bool has_equality = false;
template <class S>
inline constexpr bool
    has_equality<S, std::void_t<decltype(std::declval<const S&>() == std::declval<const S&>())>> =
        true;

// False also where it cannot tell.
template <class Parameter>
bool are_equal([[maybe_unused]] const Parameter& a, [[maybe_unused]] const Parameter& b) {
  if constexpr (is_state<Parameter>) {
    return !differ(a, b);
  } else if constexpr (is_iterable<const Parameter>) {
    return std::equal(std::begin(a), std::end(a), std::begin(b), std::end(b),
                      [](const auto& x, const auto& y) { return are_equal(x, y); });
  } else if constexpr (std::is_trivially_copyable_v<Parameter>) {
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): padding can only make it say no
    return std::is_empty_v<Parameter> || std::memcmp(&a, &b, sizeof a) == 0;
  } else if constexpr (has_equality<Parameter>) {
    return a == b;
  } else {
    return false;
  }
}

template <class... Parameters>
bool are_equal(const std::tuple<Parameters...>& a, const std::tuple<Parameters...>& b) {
  bool equal = true;
  for_each_index<sizeof...(Parameters)>([&](auto n) {
    equal = equal && are_equal(std::get<decltype(n)::value>(a), std::get<decltype(n)::value>(b));
  });
  return equal;
}

} // namespace odeint_fuzzy::detail
