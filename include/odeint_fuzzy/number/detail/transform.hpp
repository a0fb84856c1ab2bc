#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/number/fuzzy_number.hpp>

// Runs a kernel on packs over all the levels of numbers.
namespace odeint_fuzzy::detail {

template <class>
inline constexpr bool is_number = false;
template <class T, std::size_t Levels>
inline constexpr bool is_number<fuzzy_number<T, Levels>> = true;

template <class>
inline constexpr bool has_run_time_levels = false;
template <class T>
inline constexpr bool has_run_time_levels<fuzzy_number<T>> = true;

struct access {
  template <class Number>
  static auto& storage(Number& u) {
    return u.storage_;
  }

  // A number on the operands' grid, with its ends unset.
  template <class Number, class... Others>
  ODEINT_FUZZY_INLINE static Number result_for(const Number& first, const Others&... others) {
    return Number(typename Number::result_of{}, first.storage_, others.storage_...);
  }
};

template <class Number>
using pack_of = typename std::decay_t<decltype(access::storage(std::declval<Number&>()))>::pack;

// Calls visit(offset, packs...).
template <class Pack, class Size, class Visitor, class... Views>
ODEINT_FUZZY_INLINE void for_each_pack(Size size, Visitor visit, Views... views) {
  for_each_offset<Pack>(
      size, [&](std::size_t i) ODEINT_FUZZY_KERNEL { visit(i, views.template at<Pack>(i)...); });
}

// `out` must be on the operands' grid already.
template <class Number, class Kernel, class... Operands>
ODEINT_FUZZY_INLINE void fill(Number& out, Kernel kernel, const Operands&... operands) {
  using real = typename Number::value_type;
  real* const ends = access::storage(out).data();
  // A stepper's long sums stay loops: written out, they would only swell the code.
  const std::conditional_t<(sizeof...(Operands) > 3) && !has_run_time_levels<Number>, std::size_t,
                           decltype(access::storage(out).size())>
      size{access::storage(out).size()};
  const auto store = [&](std::size_t i, const auto&... packs)
                         ODEINT_FUZZY_KERNEL { kernel(packs...).store(ends + i); };
  if constexpr (has_run_time_levels<Number> && sizeof...(Operands) > 1) {
    // A crisp operand without a grid is shorter than the others.
    if (((access::storage(operands).size() != size) || ...)) {
      return for_each_pack<pack_of<Number>>(size, store, access::storage(operands).read()...);
    }
  }
  for_each_pack<pack_of<Number>>(size, store, ends_view<real>{access::storage(operands).data()}...);
}

// out = kernel(operands...), where `out` may be one of the operands.
template <class Number, class Kernel, class... Operands>
ODEINT_FUZZY_INLINE void transform_into(Number& out, Kernel kernel, const Operands&... operands) {
  access::storage(out).make_room_for(access::storage(operands)...);
  fill(out, kernel, operands...);
}

template <class Kernel, class Number, class... Others>
ODEINT_FUZZY_INLINE Number transform(Kernel kernel, const Number& first, const Others&... others) {
  Number result = access::result_for(first, others...);
  fill(result, kernel, first, others...);
  return result;
}

// u on the grid that it shares with the others.
template <class Number, class... Others>
Number on_common_grid(const Number& u, const Others&... others) {
  return transform([](const auto& x, const auto&...) { return x; }, u, others...);
}

// Calls visit(pack) for each pack of u.
template <class Number, class Visitor>
ODEINT_FUZZY_INLINE void scan(const Number& u, Visitor visit) {
  for_each_pack<pack_of<Number>>(
      access::storage(u).size(),
      [&](std::size_t, const auto& pack) ODEINT_FUZZY_KERNEL { visit(pack); },
      access::storage(u).read());
}

// Cut by cut, for what does not vectorise: change(lower, upper) rewrites the two ends of a copy.
template <class Number, class Change>
Number transform_cuts(const Number& u, Change change) {
  Number result = u;
  auto* const ends = access::storage(result).data();
  const std::size_t used = 2 * u.levels();
  for (std::size_t i = 0; i < used; i += 2) {
    change(ends[i], ends[i + 1]);
  }
  for (std::size_t i = used; i < access::storage(result).size(); ++i) {
    ends[i] = ends[i - 2];
  }
  return result;
}

template <class Number>
[[noreturn]] ODEINT_FUZZY_COLD void refuse_cut(const char* what, const Number& u, std::size_t j) {
  fail<std::domain_error>(what, ": [", u.lower(j), ", ", u.upper(j), "] at alpha = ", u.alpha(j));
}

// Throws std::domain_error for the first cut of u that is_outside(lower, upper).
template <class Number, class Predicate>
ODEINT_FUZZY_COLD void refuse_cuts(const char* what, const Number& u, Predicate is_outside) {
  for (std::size_t j = 0; j < u.levels(); ++j) {
    if (is_outside(u.lower(j), u.upper(j))) {
      refuse_cut(what, u, j);
    }
  }
}

} // namespace odeint_fuzzy::detail
