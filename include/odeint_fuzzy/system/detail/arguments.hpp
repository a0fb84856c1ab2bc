#pragma once

#include <cstddef>
#include <limits>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/system/detail/parameters.hpp>
#include <odeint_fuzzy/system/detail/shapes.hpp>
#include <odeint_fuzzy/system/detail/stand_in.hpp>

// The one way to call a user's functions on another arithmetic: slices, lanes, symbols or reals.
namespace odeint_fuzzy::detail {

// A system's fuzzy parameters, with a Value in the place of each number. The crisp ones are read
// from the system at each call.
template <class System, class Value, class T = typename Value::value_type>
class arguments {
  using given_type = parameters_t<System>;
  using indices = std::make_index_sequence<std::tuple_size_v<given_type>>;
  struct crisp {};

  template <class Parameter>
  static auto slot_for() {
    if constexpr (!is_fuzzy_state<Parameter>) {
      return type_tag<crisp>{};
    } else if constexpr (has_rows<Parameter>) {
      return type_tag<std::tuple_element_t<0, shapes_t<Parameter, Value>>>{};
    } else if constexpr (can_rebind<Parameter>) {
      return type_tag<rebind_t<Parameter, Value>>{};
    } else {
      static_assert(!lists_members<Parameter>,
                    "a struct of fuzzy parameters must be a template on its members' type: declare "
                    "it with ODEINT_FUZZY_STRUCT");
      return type_tag<std::vector<Value>>{};
    }
  }

  template <class Given>
  struct typed;
  template <class... Parameters>
  struct typed<std::tuple<Parameters...>> {
    using slots = std::tuple<typename decltype(slot_for<Parameters>())::type...>;
    static constexpr bool is_small =
        ((!is_fuzzy_state<Parameters> ||
          fixed_count<typename decltype(slot_for<Parameters>())::type, Value>() - 1 < 64) &&
         ...);
  };
  using slots = typename typed<given_type>::slots;

  // A plain function computes in T, so a crisp parameter becomes one. If that would round it, as a
  // float rounds a date in seconds, it keeps its digits, unless the function takes only a T.
  template <class Parameter, bool KeepsDigits>
  using plain_t = std::conditional_t<
      KeepsDigits && std::is_arithmetic_v<Parameter> &&
          (std::numeric_limits<Parameter>::digits > std::numeric_limits<T>::digits),
      std::conditional_t<std::is_integral_v<Parameter>, std::common_type_t<T, double>, Parameter>,
      T>;

  // A generic system gets its crisp parameters as they are, as from every other stepper.
  template <std::size_t N, bool KeepsDigits>
  ODEINT_FUZZY_INLINE static decltype(auto) argument([[maybe_unused]] const slots& own,
                                                     [[maybe_unused]] const given_type& given) {
    using parameter = std::tuple_element_t<N, given_type>;
    if constexpr (is_fuzzy_state<parameter>) {
      return std::get<N>(own);
    } else if constexpr (!is_generic<System> && is_crisp<parameter> &&
                         std::is_convertible_v<parameter, T>) {
      return static_cast<plain_t<parameter, KeepsDigits>>(std::get<N>(given));
    } else {
      return std::get<N>(given);
    }
  }

  template <bool KeepsDigits, class F, class... First, std::size_t... N>
  static auto test(std::index_sequence<N...>)
      -> std::is_invocable<F&, First...,
                           const std::decay_t<decltype(argument<N, KeepsDigits>(
                               std::declval<slots&>(), std::declval<given_type&>()))>&...>;
  template <class F, class... First>
  using takes_all_digits = decltype(test<true, F, First...>(indices{}));

public:
  // Whether it is cheap to make anew, on the stack.
  static constexpr bool is_small = typed<given_type>::is_small;

  // Whether f takes these arguments, and then the parameters.
  template <class F, class... First>
  struct accepts : std::disjunction<takes_all_digits<F, First...>,
                                    decltype(test<false, F, First...>(indices{}))> {};

  // Puts value_of(u) in the place of each number, in their order.
  template <class ValueOf>
  ODEINT_FUZZY_INLINE void assign(const given_type& given, ValueOf value_of) {
    for_each_index<indices::size()>([&](auto n) ODEINT_FUZZY_KERNEL {
      constexpr std::size_t index = decltype(n)::value;
      if constexpr (is_fuzzy_state<std::tuple_element_t<index, given_type>>) {
        assign_values<Value>(std::get<index>(slots_), std::get<index>(given), value_of);
      }
    });
  }

  // The same with input(k) for the k-th of uncertain_parameters. Crisp numbers keep their values.
  template <class Input>
  ODEINT_FUZZY_INLINE void bind(const given_type& given, Input input) {
    std::size_t k = 0;
    assign(given, [&](const auto& u) ODEINT_FUZZY_KERNEL {
      return is_uncertain(u) ? Value(input(k++)) : Value(u.lower(0));
    });
  }

  template <class F, class... First>
  ODEINT_FUZZY_INLINE decltype(auto) pass(const given_type& given, F& f, First&&... first) const {
    return pass_each(indices{}, given, f, std::forward<First>(first)...);
  }

  // The system may leave a derivative unset, or add to it.
  template <class F, class Shape, class Time>
  ODEINT_FUZZY_INLINE void derive(const given_type& given, F& f, const Shape& x, Shape& dxdt,
                                  const Time& t) const {
    for_each_value<Value>(dxdt,
                          [](std::size_t, Value& slope) ODEINT_FUZZY_KERNEL { slope = Value(0); });
    pass(given, f, x, dxdt, t);
    if constexpr (fixed_count<Shape, Value>() == 0) {
      require_components<Value>(dxdt, count_values<Value>(x));
    }
  }

private:
  template <class X>
  static const X& as_lvalue(const X& value) {
    return value;
  }

  template <std::size_t... N, class F, class... First>
  ODEINT_FUZZY_INLINE auto pass_each(std::index_sequence<N...> /*parameters*/,
                                     [[maybe_unused]] const given_type& given, F& f,
                                     First&&... first) const {
    [[maybe_unused]] constexpr bool keeps_digits = takes_all_digits<F, First...>::value;
    return f(std::forward<First>(first)..., as_lvalue(argument<N, keeps_digits>(slots_, given))...);
  }

  slots slots_;
};

// Traits for first_fitting: whether a Function beside this system takes a Shape in each role.
template <class System, class Function, class Value, class T, class Time>
struct takes {
  using passed = arguments<System, Value, T>;
  template <class Shape>
  using as_system = typename passed::template accepts<Function, const Shape&, Shape&, const Time&>;
  template <class Shape>
  using as_edit = typename passed::template accepts<Function, Shape&>;
  template <class Shape>
  using as_quantity = typename passed::template accepts<Function, const Shape&, const Time&>;
};

} // namespace odeint_fuzzy::detail
