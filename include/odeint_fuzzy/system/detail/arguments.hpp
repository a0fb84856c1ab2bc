#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/system/detail/value_states.hpp>
#include <odeint_fuzzy/system/generic_system.hpp>

// Taking a system and its parameters apart, to call it on another arithmetic.
namespace odeint_fuzzy::detail {

template <class System>
inline constexpr bool is_bundle = holds_parameters<std::remove_const_t<System>>;

template <class System>
decltype(auto) parameters_of([[maybe_unused]] const System& system) {
  if constexpr (is_bundle<System>) {
    return system_access::parameters(system);
  } else {
    return std::tuple<>();
  }
}

template <class System>
auto& function_of(System& system) {
  if constexpr (is_bundle<System>) {
    return system_access::function(system);
  } else {
    return system;
  }
}

template <class System>
using parameters_t = std::decay_t<decltype(parameters_of(std::declval<const System&>()))>;

// All the parameters in a row, as fuzzy numbers.
template <class Number, class System>
std::vector<Number> flat_parameters(const System& system) {
  std::vector<Number> flat;
  const auto append = [&](const auto& parameter) {
    using given = std::decay_t<decltype(parameter)>;
    if constexpr (std::is_convertible_v<const given&, Number>) {
      flat.push_back(parameter);
    } else {
      static_assert(std::is_convertible_v<component_t<given>, Number>,
                    "each parameter must be a plain real, a fuzzy number of the state's type, or a "
                    "std::array or std::vector of them");
      flat.insert(flat.end(), parameter.begin(), parameter.end());
    }
  };
  std::apply([&](const auto&... each) { (append(each), ...); }, parameters_of(system));
  return flat;
}

template <class Number>
bool is_uncertain(const Number& u) {
  bool varies = false;
  for (std::size_t j = 0; j < u.levels(); ++j) {
    varies = varies || u.lower(j) != u.lower(0) || u.upper(j) != u.lower(0);
  }
  return varies;
}

// Those of them that are not crisp. The others may change while a run goes on.
template <class Number, class System>
std::vector<Number> uncertain_parameters(const System& system) {
  std::vector<Number> all = flat_parameters<Number>(system);
  all.erase(
      std::remove_if(all.begin(), all.end(), [](const Number& u) { return !is_uncertain(u); }),
      all.end());
  return all;
}

// A system's parameters, with a Value in the place of each fuzzy number.
template <class System, class Value, class T>
class arguments {
  template <class Number, std::size_t N>
  static std::array<Value, N> like(const std::array<Number, N>& /*parameter*/) {
    return {};
  }
  template <class Numbers>
  static std::vector<Value> like(const Numbers& parameter) {
    return std::vector<Value>(parameter.size());
  }

  // A generic system gets its crisp parameters as they are, as from every other stepper.
  template <class Parameter>
  static auto argument_for(const Parameter& parameter) {
    if constexpr (is_number<Parameter>) {
      return Value();
    } else if constexpr (is_fuzzy_state<Parameter>) {
      return like(parameter);
    } else if constexpr (is_generic<System> || !std::is_convertible_v<Parameter, T>) {
      return parameter;
    } else {
      return static_cast<T>(parameter);
    }
  }

  using given_type = parameters_t<System>;
  template <class Given>
  struct typed;
  template <class... Parameters>
  struct typed<std::tuple<Parameters...>> {
    using values = std::tuple<decltype(argument_for(std::declval<const Parameters&>()))...>;

    template <class F, class... First>
    using accepts =
        std::is_invocable<F&, First...,
                          const decltype(argument_for(std::declval<const Parameters&>()))&...>;

    static values from([[maybe_unused]] const Parameters&... each) {
      return values(argument_for(each)...);
    }
  };

public:
  // Whether f takes these arguments, and then the parameters.
  template <class F, class... First>
  using accepts = typename typed<given_type>::template accepts<F, First...>;

  explicit arguments(const given_type& given)
      : values_(std::apply(typed<given_type>::from, given)) {
    std::apply([&](const auto&... each) { (note_crisp(each), ...); }, given);
  }

  // value_of(k) is called for each of uncertain_parameters in turn.
  template <class ValueOf>
  void bind(ValueOf value_of) {
    auto constant = constants_.begin();
    std::size_t k = 0;
    const auto set = [&](std::size_t, Value& value) {
      value = *constant ? Value(**constant) : value_of(k++);
      ++constant;
    };
    bind_each(set, std::make_index_sequence<std::tuple_size_v<given_type>>{});
  }

  template <class F, class... First>
  ODEINT_FUZZY_INLINE decltype(auto) pass(F& f, First&&... first) const {
    return std::apply([&](const auto&... each)
                          ODEINT_FUZZY_KERNEL { return f(std::forward<First>(first)..., each...); },
                      values_);
  }

private:
  template <class Parameter>
  void note_crisp([[maybe_unused]] const Parameter& parameter) {
    if constexpr (is_fuzzy_state<Parameter>) {
      visit_components(
          [&](const auto& u) {
            constants_.push_back(is_uncertain(u) ? std::nullopt : std::optional<T>(u.lower(0)));
          },
          parameter);
    }
  }

  template <class Set, std::size_t... Index>
  void bind_each([[maybe_unused]] Set& set, std::index_sequence<Index...> /*parameters*/) {
    [[maybe_unused]] const auto bind_one = [&](auto index) {
      if constexpr (is_fuzzy_state<std::tuple_element_t<index, given_type>>) {
        for_each_value<Value>(std::get<index>(values_), set);
      }
    };
    (bind_one(std::integral_constant<std::size_t, Index>{}), ...);
  }

  typename typed<given_type>::values values_;
  // For each fuzzy number among the parameters, its value if it is crisp.
  std::vector<std::optional<T>> constants_;
};

} // namespace odeint_fuzzy::detail
