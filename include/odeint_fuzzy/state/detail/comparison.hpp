#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/state/detail/components.hpp>

namespace odeint_fuzzy::detail {

template <class S, class = void>
inline constexpr bool has_rows = false;
template <class S>
inline constexpr bool has_rows<S, std::void_t<decltype(std::declval<S&>().rows())>> = true;

// Whether this process's parts of two states have the same lengths and alpha grids, and are shared
// with the same processes.
template <class State>
ODEINT_FUZZY_INLINE bool same_shape(const State& a, const State& b) {
  if constexpr (has_run_time_levels<State>) {
    return access::storage(a).is_like(access::storage(b));
  } else if constexpr (is_component<State>) {
    return true;
  } else if constexpr (distribution<State>::is_spread) {
    return distribution<State>::same_processes(a, b) && same_shape(a(), b());
  } else if constexpr (lists_members<State>) {
    bool same = true;
    for_each_member<State>([&](auto member) { same = same && same_shape(a.*member, b.*member); });
    return same;
  } else {
    using element = std::decay_t<decltype(*first_of(a))>;
    bool same = length_of(a) == length_of(b);
    if constexpr (has_rows<State>) {
      same = same && a.rows() == b.rows();
    }
    if constexpr (!is_component<element> || has_run_time_levels<element>) {
      auto in_a = first_of(a);
      auto in_b = first_of(b);
      for (std::size_t left = length_of(a); same && left > 0; --left, ++in_a, ++in_b) {
        same = same_shape(*in_a, *in_b);
      }
    }
    return same;
  }
}

// Whether any process holds a part of them that differs.
template <class State>
bool differ(const State& a, const State& b) {
  bool same = same_shape(a, b);
  if (same) {
    visit_components(
        [&](const auto& u, const auto& v) {
          if constexpr (is_fuzzy_state<State>) {
            using pack = pack_of<component_t<State>>;
            for_each_pack<pack>(
                access::storage(u).size(),
                [&](std::size_t, const pack& p, const pack& q) {
                  same = same && !any_differs(p, q);
                },
                access::storage(u).read(), access::storage(v).read());
          } else {
            same = same && u == v;
          }
        },
        a, b);
  }
  return on_any_rank(a, !same);
}

} // namespace odeint_fuzzy::detail
