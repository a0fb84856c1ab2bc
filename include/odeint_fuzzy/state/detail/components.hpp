#pragma once

#include <complex>
#include <cstddef>
#include <functional>
#include <limits>
#include <tuple>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/number/detail/gaps.hpp>
#include <odeint_fuzzy/state/detail/containers.hpp>
#include <odeint_fuzzy/state/detail/distribution.hpp>
#include <odeint_fuzzy/state/detail/members.hpp>

// A state is a component, a container of states, or a struct that lists them. A component is a
// fuzzy number or a crisp scalar.
namespace odeint_fuzzy::detail {

template <class S>
inline constexpr bool is_crisp = std::numeric_limits<S>::is_specialized;
template <class T>
inline constexpr bool is_crisp<std::complex<T>> = true;

template <class S>
inline constexpr bool is_component = is_number<S> || is_crisp<S>;

template <class S>
struct type_tag {
  using type = S;
};

template <class S>
auto find_component_type() {
  if constexpr (is_component<S>) {
    return type_tag<S>{};
  } else if constexpr (distribution<S>::is_spread) {
    return find_component_type<typename S::value_type>();
  } else if constexpr (lists_members<S>) {
    static_assert(lists_all_members<S>, "fuzzy_members must list every member of the struct");
    return find_component_type<member_t<S, decltype(std::get<0>(S::fuzzy_members))>>();
  } else if constexpr (is_iterable<S> || has_data<S>) {
    return find_component_type<std::decay_t<decltype(*first_of(std::declval<S&>()))>>();
  } else {
    return type_tag<void>{};
  }
}

// void if S is no state.
template <class S>
using component_t = typename decltype(find_component_type<std::remove_const_t<S>>())::type;

template <class S>
inline constexpr bool is_state = !std::is_void_v<component_t<S>>;

template <class S>
inline constexpr bool is_fuzzy_state = is_number<component_t<S>>;

template <class Component>
struct real_of : type_tag<std::conditional_t<std::is_void_v<Component>, double, Component>> {};
template <class T, std::size_t Levels>
struct real_of<fuzzy_number<T, Levels>> : type_tag<T> {};
template <class T>
struct real_of<std::complex<T>> : type_tag<T> {};

template <class S>
using real_t = typename real_of<component_t<S>>::type;

template <class Visitor, class... Iterators>
ODEINT_FUZZY_INLINE void visit_each(Visitor& visit, std::size_t count, Iterators... at);

// Calls visit on the corresponding components of states of one shape, as far as this process holds
// them.
template <class Visitor, class First, class... Others>
ODEINT_FUZZY_INLINE void visit_components(Visitor&& visit, First& first, Others&... others) {
  static_assert(
      is_state<First>,
      "a state must be a fuzzy number, a scalar, a container of them with begin() and end(), or a "
      "struct with fuzzy_members; an mpi_state needs <odeint_fuzzy/external/mpi.hpp>");
  if constexpr (is_component<std::remove_const_t<First>>) {
    visit(first, others...);
  } else if constexpr (distribution<std::remove_const_t<First>>::is_spread) {
    visit_components(visit, first(), others()...);
  } else if constexpr (lists_members<First>) {
    for_each_member<First>([&](auto member) ODEINT_FUZZY_KERNEL {
      static_assert(
          std::is_same_v<component_t<member_t<First, decltype(member)>>, component_t<First>>,
          "all fuzzy_members must be made of one type of number");
      visit_components(visit, first.*member, others.*member...);
    });
  } else if constexpr (is_state<First>) {
    static_assert(are_walked_alike<First, Others...>,
                  "a matrix must have the storage order of the stepper's state type");
    visit_each(visit, length_of(first), first_of(first), first_of(others)...);
  }
}

template <class Visitor, class... Iterators>
ODEINT_FUZZY_INLINE void visit_each(Visitor& visit, std::size_t count, Iterators... at) {
  for (; count > 0; --count, (++at, ...)) {
    visit_components(visit, *at...);
  }
}

// The same, as visit(index, components...), counting from `index`.
template <class Visitor, class... States>
void visit_indexed(std::size_t index, Visitor visit, States&... states) {
  visit_components([&](auto&... components) { visit(index++, components...); }, states...);
}

template <class State>
std::size_t count_components(const State& x) {
  std::size_t count = 0;
  visit_components([&](const auto&) { ++count; }, x);
  return count;
}

template <class State>
std::size_t total_components(const State& x) {
  return distribution<State>::reduce(x, count_components(x), std::plus<>{});
}

// The index, in the whole state, of this process's first component.
template <class State>
std::size_t first_component(const State& x) {
  return distribution<State>::sum_before(x, count_components(x));
}

template <class Crisp, std::enable_if_t<is_crisp<Crisp>, int> = 0>
real_t<Crisp> magnitude(const Crisp& x) {
  using std::abs;
  return abs(x);
}

// The largest absolute value of an end; NaN if one is.
template <class State>
real_t<State> largest_end(const State& x) {
  real_t<State> largest = 0;
  visit_components([&](const auto& u) { largest = larger(largest, magnitude(u)); }, x);
  return largest;
}

} // namespace odeint_fuzzy::detail
