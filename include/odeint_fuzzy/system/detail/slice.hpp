#pragma once

#include <array>
#include <boost/iterator/counting_iterator.hpp>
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

// The slices of a container of parameters, which are read only when asked for. A system that
// changes a copy of it makes that copy hold them all.
template <class Numbers>
class sliced_range {
  static_assert(is_number<typename Numbers::value_type>,
                "a parameter is a real, a fuzzy number, or a std::array or std::vector of them");

public:
  using value_type = slice<real_t<Numbers>>;

  sliced_range(const Numbers& numbers, std::size_t offset) : numbers_(&numbers), offset_(offset) {}

  std::size_t size() const { return numbers_->size(); }
  bool empty() const { return size() == 0; }

  ODEINT_FUZZY_INLINE value_type operator[](std::size_t k) const {
    return held_.empty() ? slice_at((*numbers_)[k], offset_) : held_[k];
  }
  value_type at(std::size_t k) const {
    static_cast<void>(numbers_->at(k));
    return (*this)[k];
  }
  value_type front() const { return (*this)[0]; }
  value_type back() const { return (*this)[size() - 1]; }
  auto begin() const { return iterator_at(0); }
  auto end() const { return iterator_at(size()); }

  value_type& operator[](std::size_t k) { return held()[k]; }
  value_type& at(std::size_t k) { return held().at(k); }
  value_type& front() { return held().front(); }
  value_type& back() { return held().back(); }
  auto begin() { return held().begin(); }
  auto end() { return held().end(); }

private:
  struct reader {
    const sliced_range* range;
    ODEINT_FUZZY_INLINE value_type operator()(std::size_t k) const { return (*range)[k]; }
  };

  auto iterator_at(std::size_t k) const {
    return boost::make_transform_iterator(boost::counting_iterator<std::size_t>(k), reader{this});
  }

  std::vector<value_type>& held() {
    for (std::size_t k = held_.size(); k < size(); ++k) {
      held_.push_back(slice_at((*numbers_)[k], offset_));
    }
    return held_;
  }

  const Numbers* numbers_;
  std::size_t offset_;
  std::vector<value_type> held_;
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
