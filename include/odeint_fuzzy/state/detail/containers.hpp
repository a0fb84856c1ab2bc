#pragma once

#include <array>
#include <cstddef>
#include <iterator>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/number/detail/compiler.hpp>

// Reaches the elements of one container: by its iterators if it has any, or else by data(), which
// is all that a matrix offers.
namespace odeint_fuzzy::detail {

template <class S, class = void>
inline constexpr bool can_resize = false;
template <class S>
inline constexpr bool can_resize<S, std::void_t<decltype(std::declval<S&>().resize(0))>> = true;

template <class S, class = void>
inline constexpr bool is_iterable = false;
template <class S>
inline constexpr bool is_iterable<S, std::void_t<decltype(*std::begin(std::declval<S&>()))>> = true;

template <class S, class = void>
inline constexpr bool has_data = false;
template <class S>
inline constexpr bool
    has_data<S, std::void_t<decltype(std::declval<S&>().data() + std::declval<S&>().size())>> =
        true;

// An Eigen block or map, whose elements may lie apart.
template <class S, class = void>
inline constexpr bool is_strided = false;
template <class S>
inline constexpr bool is_strided<
    S, std::void_t<typename S::PlainObject, decltype(std::declval<S&>().outerStride())>> =
    has_data<S> && !std::is_base_of_v<typename S::PlainObject, S>;

template <class S>
inline constexpr bool is_contiguous = has_data<S> && !is_strided<S>;

// A matrix is walked in the order in which it is stored.
enum class walk { in_line, by_rows, by_columns };

template <class S, class = void>
inline constexpr walk walk_of = walk::in_line;
template <class S>
inline constexpr walk walk_of<S, std::enable_if_t<!S::IsVectorAtCompileTime>> =
    S::IsRowMajor ? walk::by_rows : walk::by_columns;

template <class... States>
inline constexpr bool are_walked_alike = ((walk_of<States> != walk::by_rows) && ...) ||
                                         ((walk_of<States> != walk::by_columns) && ...);

template <class View>
class strided_iterator {
public:
  explicit strided_iterator(View& view) : view_(&view) {}

  auto& operator*() const {
    return view_->data()[outer_ * view_->outerStride() + inner_ * view_->innerStride()];
  }
  strided_iterator& operator++() {
    if (++inner_ == view_->innerSize()) {
      inner_ = 0;
      ++outer_;
    }
    return *this;
  }

private:
  View* view_;
  std::ptrdiff_t outer_ = 0, inner_ = 0;
};

template <class S>
auto first_of(S& container) {
  if constexpr (is_iterable<S>) {
    return std::begin(container);
  } else if constexpr (is_contiguous<S>) {
    return container.data();
  } else {
    return strided_iterator<S>(container);
  }
}

template <class S>
std::size_t length_of(const S& container) {
  if constexpr (is_iterable<const S>) {
    return static_cast<std::size_t>(std::distance(std::begin(container), std::end(container)));
  } else {
    return static_cast<std::size_t>(container.size());
  }
}
template <class Element, std::size_t N>
ODEINT_FUZZY_INLINE constexpr std::size_t length_of(const std::array<Element, N>& /*container*/) {
  return N;
}

} // namespace odeint_fuzzy::detail
