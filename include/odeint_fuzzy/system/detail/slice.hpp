#pragma once

#include <cstddef>
#include <initializer_list>
#include <utility>

#include <odeint_fuzzy/number/lift.hpp>
#include <odeint_fuzzy/state/detail/components.hpp>
#include <odeint_fuzzy/system/detail/stand_in.hpp>

// A slice is one cache line of a fuzzy number: four levels of doubles. A whole system on slices
// stays in the registers, where on whole numbers each operator makes a pass through memory.
namespace odeint_fuzzy::detail {

template <class T>
constexpr std::size_t slice_ends = ends_in_a_line<T> < 8 ? 8 : ends_in_a_line<T>;

template <class T>
using slice = stand_in<fuzzy_number<T, slice_ends<T> / 2>>;

// The slice of u that begins at this end.
template <class T, std::size_t L>
ODEINT_FUZZY_INLINE slice<T> slice_at(const fuzzy_number<T, L>& u, std::size_t offset) {
  using number = decltype(slice<T>::value);
  using pack = pack_of<number>;
  slice<T> part;
  auto& storage = access::storage(part.value);
  const auto ends = access::storage(u).read_block();
  for_each_offset<pack>(storage.size(), [&](std::size_t i) ODEINT_FUZZY_KERNEL {
    ends.template at<pack>(offset + i).store(storage.data() + i);
  });
  return part;
}

// Thrown by what needs all the levels at once.
struct needs_whole_numbers {};

} // namespace odeint_fuzzy::detail

namespace odeint_fuzzy {

/// `lift` and `image` in a generic system. The second one searches the support, and so makes the
/// stepper run on whole numbers.
template <class Function, class T, std::size_t L, class... Others>
detail::slice<T> lift(Function f, const detail::stand_in<fuzzy_number<T, L>>& u,
                      const Others&... others) {
  return detail::slice<T>::of(lift(std::move(f), u.value, others.value...));
}
template <class Function, class T, std::size_t L, class Search = std::initializer_list<T>>
detail::slice<T> image(Function /*f*/, const detail::stand_in<fuzzy_number<T, L>>& /*u*/,
                       Search /*cells_or_points*/ = {}) {
  throw detail::needs_whole_numbers{};
}

} // namespace odeint_fuzzy
