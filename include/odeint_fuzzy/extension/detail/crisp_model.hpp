#pragma once

#include <array>
#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/ensemble.hpp>
#include <odeint_fuzzy/stepper/detail/run/other_ranges.hpp>
#include <odeint_fuzzy/system/detail/lanes.hpp>
#include <odeint_fuzzy/system/generic_system.hpp>

// Calling a user's functions on trajectories. A value in them is a plain real or, for a generic
// system, a stand_in for lanes.
namespace odeint_fuzzy::detail {

template <class Value>
struct lanes_in : type_tag<one_lane<Value>> {};
template <class Lanes>
struct lanes_in<stand_in<Lanes>> : type_tag<Lanes> {};

template <class T>
ODEINT_FUZZY_INLINE one_lane<T> as_lanes(const T& value) {
  return value;
}
template <class Lanes>
ODEINT_FUZZY_INLINE const Lanes& as_lanes(const stand_in<Lanes>& value) {
  return value.value;
}

template <class Value, class ValueAt>
Value gather(ValueAt value_at) {
  if constexpr (is_crisp<Value>) {
    return static_cast<Value>(value_at(0));
  } else {
    return Value::of(lanes_in<Value>::type::gather(value_at));
  }
}

// Calls visit(k, value) on each value of a crisp state.
template <class Value, class Crisp, class Visitor>
ODEINT_FUZZY_INLINE void for_each_value(Crisp& x, Visitor visit) {
  if constexpr (is_crisp<Value>) {
    visit_indexed(0, visit, x);
  } else if constexpr (std::is_same_v<std::remove_const_t<Crisp>, Value>) {
    visit(0, x);
  } else {
    for (std::size_t k = 0; k < x.size(); ++k) {
      visit(k, x[k]);
    }
  }
}

template <class Value, class Crisp>
ODEINT_FUZZY_INLINE void require_components(const Crisp& x, std::size_t components) {
  std::size_t count = 1;
  if constexpr (is_crisp<Value>) {
    count = count_components(x);
  } else if constexpr (!std::is_same_v<Crisp, Value>) {
    count = x.size();
  }
  if (ODEINT_FUZZY_RARELY(count != components)) {
    fail("the crisp state has ", count, " components, and the fuzzy one ", components);
  }
}

template <class Crisp, class Value>
Crisp sized_state(std::size_t components) {
  Crisp x{};
  if constexpr (can_resize<Crisp>) {
    x.resize(static_cast<decltype(x.size())>(components));
  }
  require_components<Value>(x, components);
  return x;
}

template <class Value, class Crisp, class T>
void load(const cohort<T>& group, Crisp& x) {
  for_each_value<Value>(x, [&](std::size_t k, Value& value) {
    value = gather<Value>([&](std::size_t lane) { return group.all.row(group.member(lane))[k]; });
  });
}

// Throws lost_trajectory at a value that is not finite.
template <class Value, class Crisp, class T, class Time>
void store(const Crisp& x, const cohort<T>& group, const Time& t) {
  for_each_value<Value>(x, [&](std::size_t k, const Value& value) {
    for (std::size_t lane = 0; lane < group.count; ++lane) {
      const auto own = static_cast<T>(as_lanes(value)[lane]);
      if (ODEINT_FUZZY_RARELY(!is_finite(own))) {
        throw lost_trajectory{group.all.level(group.first + lane), k, static_cast<double>(own),
                              static_cast<double>(t)};
      }
      group.all.row(group.first + lane)[k] = own;
    }
  });
}

// The crisp states that match a fuzzy one, the most alike first.
template <class State, class Value>
struct crisp_states : type_tag<std::tuple<std::vector<Value>>> {};
template <class T, std::size_t L, std::size_t N, class Value>
struct crisp_states<std::array<fuzzy_number<T, L>, N>, Value>
    : type_tag<std::conditional_t<is_crisp<Value> || N <= 256,
                                  std::tuple<std::array<Value, N>, std::vector<Value>>,
                                  std::tuple<std::vector<Value>>>> {};
template <class T, std::size_t L, class Value>
struct crisp_states<fuzzy_number<T, L>, Value>
    : type_tag<std::tuple<Value, std::array<Value, 1>, std::vector<Value>>> {};

template <class State, class Value>
using nearest_crisp_t = std::tuple_element_t<0, typename crisp_states<State, Value>::type>;

// The first of them for which Fits<Crisp>::value holds, or void.
template <template <class> class Fits, class First, class... Others>
auto first_fitting(type_tag<std::tuple<First, Others...>> /*states*/) {
  if constexpr (Fits<First>::value) {
    return type_tag<First>{};
  } else if constexpr (sizeof...(Others) == 0) {
    return type_tag<void>{};
  } else {
    return first_fitting<Fits>(type_tag<std::tuple<Others...>>{});
  }
}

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

// The values that a system's parameters have on a cohort.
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

  using given_type = std::decay_t<decltype(parameters_of(std::declval<const System&>()))>;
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
    template <class Visitor>
    static void visit([[maybe_unused]] values& all, [[maybe_unused]] Visitor visit) {
      std::apply([&](auto&... each) { (visit(each, type_tag<Parameters>{}), ...); }, all);
    }
  };

public:
  // Whether f takes these arguments, and then the parameters.
  template <class F, class... First>
  using accepts = typename typed<given_type>::template accepts<F, First...>;

  explicit arguments(const System& system)
      : values_(std::apply(typed<given_type>::from, parameters_of(system))) {}

  // point_of(lane) is where that lane's trajectory starts.
  template <class PointOf>
  void bind(const input_space<T>& space, PointOf point_of) {
    std::size_t input = space.components();
    typed<given_type>::visit(values_, [&](auto& argument, auto given) {
      using parameter = typename decltype(given)::type;
      if constexpr (is_fuzzy_state<parameter>) {
        for_each_value<Value>(argument, [&](std::size_t, Value& value) {
          value =
              gather<Value>([&](std::size_t lane) { return space.input(input, point_of(lane)); });
          ++input;
        });
      } else if constexpr (std::is_convertible_v<parameter, T>) {
        ++input;
      } else {
        input += argument.size();
      }
    });
  }

  template <class F, class... First>
  ODEINT_FUZZY_INLINE decltype(auto) pass(F& f, First&&... first) const {
    return std::apply([&](const auto&... each)
                          ODEINT_FUZZY_KERNEL { return f(std::forward<First>(first)..., each...); },
                      values_);
  }

private:
  typename typed<given_type>::values values_;
};

// The user's system on one cohort, with a crisp state of Values.
template <class System, class Value, class T>
class vector_field {
public:
  vector_field(System& system, const input_space<T>& space)
      : system_(system), space_(space), arguments_(system) {}

  std::size_t components() const { return space_.components(); }

  void bind(const cohort<T>& group) {
    arguments_.bind(space_, [&](std::size_t lane) { return group.all.point(group.member(lane)); });
  }

  template <class Crisp, class Time>
  ODEINT_FUZZY_INLINE void operator()(const Crisp& x, Crisp& dxdt, const Time& t) const {
    // The system may leave the derivative of a parameter unset.
    for_each_value<Value>(dxdt, [](std::size_t, Value& slope) { slope = Value(0); });
    arguments_.pass(function_of(system_), x, dxdt, t);
    if constexpr (can_resize<Crisp>) {
      require_components<Value>(dxdt, components());
    }
  }

private:
  System& system_;
  const input_space<T>& space_;
  arguments<System, Value, T> arguments_;
};

// A generic system for a stepper on plain reals, where its unqualified calls would find no
// function.
template <class System, class State, class T = real_t<State>>
class one_lane_field {
  using value = stand_in<one_lane<T>>;

public:
  one_lane_field(System& system, const input_space<T>& space)
      : field_(system, space),
        x_(sized_state<decltype(x_), value>(space.components())),
        dxdt_(x_) {}

  std::size_t components() const { return field_.components(); }
  void bind(const cohort<T>& group) { field_.bind(group); }

  template <class Crisp, class Time>
  void operator()(const Crisp& x, Crisp& dxdt, const Time& t) {
    visit_indexed(
        0, [&](std::size_t k, const auto& own) { values_of(x_)[k] = own; }, x);
    field_(x_, dxdt_, t);
    visit_indexed(
        0, [&](std::size_t k, auto& own) { own = values_of(dxdt_)[k].value[0]; }, dxdt);
  }

private:
  static value* values_of(value& x) { return &x; }
  template <class Crisp>
  static value* values_of(Crisp& x) {
    return x.data();
  }

  vector_field<System, value, T> field_;
  nearest_crisp_t<State, value> x_, dxdt_;
};

} // namespace odeint_fuzzy::detail
