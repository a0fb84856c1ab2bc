#pragma once

#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>

// A user's struct is a state if it lists its members:
// `static constexpr std::tuple fuzzy_members{&point::x, &point::y};`
namespace odeint_fuzzy::detail {

template <class S, class = void>
inline constexpr bool lists_members = false;
template <class S>
inline constexpr bool lists_members<S, std::void_t<decltype(S::fuzzy_members)>> = true;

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

// Calls visit with a pointer to each member in turn.
template <class S, class Visitor>
void for_each_member(Visitor visit) {
  std::apply([&](auto... members) { (visit(members), ...); }, S::fuzzy_members);
}

} // namespace odeint_fuzzy::detail
