#pragma once

#include <array>
#include <boost/iterator/transform_iterator.hpp>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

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

// The slices of a container of parameters, which are read only when asked for.
template <class Numbers>
class sliced_range {
  struct slicer {
    std::size_t offset;
    ODEINT_FUZZY_INLINE auto operator()(const typename Numbers::value_type& u) const {
      return slice_at(u, offset);
    }
  };

public:
  using value_type = slice<real_t<Numbers>>;

  sliced_range(const Numbers& numbers, std::size_t offset) : numbers_(numbers), slice_of_{offset} {}

  ODEINT_FUZZY_INLINE value_type operator[](std::size_t k) const { return slice_of_(numbers_[k]); }
  std::size_t size() const { return numbers_.size(); }
  auto begin() const { return boost::make_transform_iterator(numbers_.begin(), slice_of_); }
  auto end() const { return boost::make_transform_iterator(numbers_.end(), slice_of_); }

private:
  const Numbers& numbers_;
  slicer slice_of_;
};

template <class T, std::size_t L, std::size_t N, std::size_t... K>
ODEINT_FUZZY_INLINE std::array<slice<T>, N> slices_at(const std::array<fuzzy_number<T, L>, N>& x,
                                                      [[maybe_unused]] std::size_t offset,
                                                      std::index_sequence<K...> /*components*/) {
  return {slice_at(x[K], offset)...};
}

// An array that is worth writing out component by component.
template <class S>
inline constexpr bool is_short_array = false;
template <class T, std::size_t L, std::size_t N>
inline constexpr bool is_short_array<std::array<fuzzy_number<T, L>, N>> = N <= 16;

// What stands for a parameter, or a small state, in a call on slices.
template <class Whole>
ODEINT_FUZZY_INLINE decltype(auto) sliced(const Whole& whole, [[maybe_unused]] std::size_t offset) {
  if constexpr (is_number<Whole>) {
    return slice_at(whole, offset);
  } else if constexpr (is_short_array<Whole>) {
    return slices_at(whole, offset, std::make_index_sequence<std::tuple_size_v<Whole>>{});
  } else if constexpr (is_fuzzy_state<Whole>) {
    return sliced_range<Whole>(whole, offset);
  } else {
    return (whole);
  }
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
