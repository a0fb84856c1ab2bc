#pragma once

#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/number/detail/compiler.hpp>

// A user's struct is a state if it lists its members:
// `static constexpr std::tuple fuzzy_members{&point::x, &point::y};`
namespace odeint_fuzzy::detail {

template <class S, class = void>
inline constexpr bool lists_members = false;
template <class S>
inline constexpr bool lists_members<S, std::void_t<decltype(S::fuzzy_members)>> = true;

// It comes from ODEINT_FUZZY_STRUCT.
template <class S, class = void>
inline constexpr bool names_members = false;
template <class S>
inline constexpr bool names_members<S, std::void_t<decltype(S::fuzzy_names)>> = true;

template <class S>
constexpr std::size_t member_count = std::tuple_size_v<std::decay_t<decltype(S::fuzzy_members)>>;

template <class S, class Pointer>
using member_t = std::remove_reference_t<decltype(std::declval<S&>().*std::declval<Pointer>())>;

// False if S is larger than its listed members can make it, however they are padded.
template <class S>
inline constexpr bool lists_all_members = std::apply(
    [](auto... members) {
      const auto padded = [](std::size_t size) {
        return ((size - 1) / alignof(S) + 1) * alignof(S);
      };
      return sizeof(S) <= (padded(sizeof(member_t<S, decltype(members)>)) + ...);
    },
    S::fuzzy_members);

template <class Visitor, std::size_t... Index>
ODEINT_FUZZY_INLINE void for_each_index([[maybe_unused]] Visitor& visit,
                                        std::index_sequence<Index...> /*indices*/) {
  (visit(std::integral_constant<std::size_t, Index>{}), ...);
}

// Calls visit with each index below N, as a constant.
template <std::size_t N, class Visitor>
ODEINT_FUZZY_INLINE void for_each_index(Visitor visit) {
  for_each_index(visit, std::make_index_sequence<N>{});
}

// Calls visit with a pointer to each member in turn.
template <class S, class Visitor>
ODEINT_FUZZY_INLINE void for_each_member(Visitor visit) {
  for_each_index<member_count<S>>([&](auto n) ODEINT_FUZZY_KERNEL {
    constexpr auto member = std::get<decltype(n)::value>(S::fuzzy_members);
    visit(member);
  });
}

template <class S>
bool have_equal_members(const S& a, const S& b) {
  return std::apply([&](auto... members) { return ((a.*members == b.*members) && ...); },
                    S::fuzzy_members);
}

} // namespace odeint_fuzzy::detail
