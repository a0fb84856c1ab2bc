#pragma once

#include <array>
#include <cstddef>
#include <type_traits>
#include <vector>

#include <odeint_fuzzy/system/detail/shapes.hpp>

// What a quantity returns: a real, or arrays, vectors and structs of them.
namespace odeint_fuzzy::detail {

// The same shape with a Number for each real, or void.
template <class Result, class Number, class = void>
struct fuzzified : type_tag<void> {};
template <class Result, class Number>
using fuzzified_t = typename fuzzified<Result, Number>::type;

template <class Result, class Number>
inline constexpr bool is_one_value = std::is_convertible_v<Result, typename Number::value_type>;

template <class Result, class Number>
struct fuzzified<Result, Number, std::enable_if_t<is_one_value<Result, Number>>>
    : type_tag<Number> {};
template <class Part, std::size_t N, class Number>
struct fuzzified<std::array<Part, N>, Number> : type_tag<std::array<fuzzified_t<Part, Number>, N>> {
};
template <class Part, class Allocator, class Number>
struct fuzzified<std::vector<Part, Allocator>, Number>
    : type_tag<std::vector<fuzzified_t<Part, Number>>> {};
template <template <class...> class Struct, class... Parts, class Number>
struct fuzzified<Struct<Parts...>, Number, std::enable_if_t<lists_members<Struct<Parts...>>>>
    : type_tag<Struct<fuzzified_t<Parts, Number>...>> {};

template <class Result>
const Result& plain_result(const Result& result) {
  return result;
}
template <class Shape, class Value>
const Shape& plain_result(const indexed<Shape, Value>& result) {
  return result;
}

template <class Number, class Result, class Visitor>
void for_each_real(const Result& result, Visitor& visit) {
  if constexpr (is_one_value<Result, Number>) {
    visit(static_cast<typename Number::value_type>(result));
  } else if constexpr (lists_members<Result>) {
    for_each_member<Result>([&](auto member) { for_each_real<Number>(result.*member, visit); });
  } else {
    for (const auto& part : result) {
      for_each_real<Number>(part, visit);
    }
  }
}

// Gives the vectors in `shape` the sizes of those in `result`.
template <class Number, class Shape, class Result>
void size_like([[maybe_unused]] Shape& shape, [[maybe_unused]] const Result& result) {
  if constexpr (lists_members<Result>) {
    for_each_index<member_count<Result>>([&](auto n) {
      size_like<Number>(shape.*std::get<decltype(n)::value>(Shape::fuzzy_members),
                        result.*std::get<decltype(n)::value>(Result::fuzzy_members));
    });
  } else if constexpr (!is_one_value<Result, Number>) {
    if constexpr (is_vector<Result>) {
      shape.resize(result.size());
    }
    for (std::size_t n = 0; n < result.size(); ++n) {
      size_like<Number>(shape[n], result[n]);
    }
  }
}

} // namespace odeint_fuzzy::detail
