#pragma once

#include <array>
#include <boost/array.hpp>
#include <boost/numeric/odeint/algebra/algebra_dispatcher.hpp>
#include <boost/numeric/odeint/algebra/operations_dispatcher.hpp>
#include <boost/numeric/odeint/algebra/vector_space_algebra.hpp>
#include <boost/numeric/odeint/util/is_resizeable.hpp>
#include <boost/numeric/odeint/util/resize.hpp>
#include <boost/numeric/odeint/util/same_size.hpp>
#include <boost/numeric/ublas/fwd.hpp>
#include <cstddef>
#include <type_traits>
#include <vector>

#include <odeint_fuzzy/adapter/fuzzy_algebra.hpp>
#include <odeint_fuzzy/adapter/fuzzy_operations.hpp>
#include <odeint_fuzzy/state/detail/comparison.hpp>

// Lets odeint pick the fuzzy adapters, and size its temporaries, without the user naming anything.
namespace odeint_fuzzy::detail {

// Wider than is_fuzzy_state: a std::pair or a user's point<number> must get fuzzy_operations too,
// which then refuses what it cannot walk through. odeint's default would compile, and be wrong.
template <class S>
inline constexpr bool mentions_fuzzy = is_number<S>;
template <template <class...> class Holder, class... Parts>
inline constexpr bool mentions_fuzzy<Holder<Parts...>> = (mentions_fuzzy<Parts> || ...);
template <template <class, auto, auto...> class Holder, class Part, auto Size, auto... Sizes>
inline constexpr bool mentions_fuzzy<Holder<Part, Size, Sizes...>> =
    is_number<Holder<Part, Size, Sizes...>> || mentions_fuzzy<Part>;

template <class S, class = void>
inline constexpr bool declares_fuzzy_values = false;
template <class S>
inline constexpr bool declares_fuzzy_values<S, std::void_t<typename S::value_type>> =
    mentions_fuzzy<typename S::value_type>;

template <class S>
inline constexpr bool holds_fuzzy =
    mentions_fuzzy<S> || declares_fuzzy_values<S> || is_fuzzy_state<S>;

template <class S>
using if_fuzzy_state = std::enable_if_t<is_fuzzy_state<S>>;

struct uses_fuzzy_algebra {
  using algebra_type = fuzzy_algebra;
};

// Derives from boost::true_type or std::true_type, whichever this odeint wants.
using resizeable = boost::numeric::odeint::is_resizeable<std::vector<double>>;

// Deep, so that a temporary gets the state's alpha grids as well as its length.
template <class State>
struct deep_resize {
  static bool same_size(const State& a, const State& b) { return same_shape(a, b); }
  // Zero, as in a resized vector of reals: a system may leave a derivative unset.
  static void resize(State& x, const State& model) {
    x = model;
    visit_components(
        [](auto& u) {
          assign_ends(
              u, [](auto constant, const auto&) { return constant(0); }, u);
        },
        x);
  }
};

template <class S, class = void>
inline constexpr bool is_eigen = false;
template <class S>
inline constexpr bool is_eigen<S, std::void_t<typename S::PlainObject, typename S::Scalar>> = true;

// std::valarray ignores the alignment of its elements.
template <class S, class = void>
inline constexpr bool misaligns = false;
template <class S>
inline constexpr bool misaligns<S, std::void_t<decltype(&S::cshift)>> =
    alignof(typename S::value_type) > alignof(std::max_align_t);

// Eigen does not align a fuzzy number on the heap until external/eigen.hpp tells it how.
template <class S>
inline constexpr bool has_eigen_adapter = false;

} // namespace odeint_fuzzy::detail

namespace boost::numeric::odeint {

template <class State>
struct operations_dispatcher_sfinae<State,
                                    std::enable_if_t<odeint_fuzzy::detail::holds_fuzzy<State>>> {
  static_assert(
      !odeint_fuzzy::detail::is_eigen<State> ||
          odeint_fuzzy::detail::has_eigen_adapter<odeint_fuzzy::detail::component_t<State>>,
      "an Eigen state of fuzzy numbers needs <odeint_fuzzy/external/eigen.hpp>");
  static_assert(!odeint_fuzzy::detail::misaligns<State>,
                "std::valarray cannot align a fuzzy number: use std::vector");
  using operations_type = odeint_fuzzy::fuzzy_operations;
};

template <class State>
struct algebra_dispatcher_sfinae<State,
                                 std::enable_if_t<odeint_fuzzy::detail::is_fuzzy_state<State> ||
                                                  odeint_fuzzy::detail::names_members<State>>>
    : odeint_fuzzy::detail::uses_fuzzy_algebra {};

// odeint's own specialisations for these holders would hide the one above. They leave no room for
// a condition, so the element is spelled out: a number, or a container of numbers.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are templates
#define ODEINT_FUZZY_DISPATCH(Holder, Kind)                                                    \
  template <class T, std::size_t L, Kind Last>                                                 \
  struct algebra_dispatcher<Holder<odeint_fuzzy::fuzzy_number<T, L>, Last>>                    \
      : odeint_fuzzy::detail::uses_fuzzy_algebra {};                                           \
  template <template <class...> class Inner, class T, std::size_t L, class... Rest, Kind Last> \
  struct algebra_dispatcher<Holder<Inner<odeint_fuzzy::fuzzy_number<T, L>, Rest...>, Last>>    \
      : odeint_fuzzy::detail::uses_fuzzy_algebra {};                                           \
  template <template <class, std::size_t> class Inner, class T, std::size_t L, std::size_t N,  \
            Kind Last>                                                                         \
  struct algebra_dispatcher<Holder<Inner<odeint_fuzzy::fuzzy_number<T, L>, N>, Last>>          \
      : odeint_fuzzy::detail::uses_fuzzy_algebra {};
ODEINT_FUZZY_DISPATCH(std::array, std::size_t)
ODEINT_FUZZY_DISPATCH(boost::array, std::size_t)
ODEINT_FUZZY_DISPATCH(ublas::vector, class)
#undef ODEINT_FUZZY_DISPATCH
// NOLINTEND(bugprone-macro-parentheses)

// For a struct that comes from a program with vector_space_algebra.
template <class State>
struct vector_space_norm_inf<State, std::enable_if_t<odeint_fuzzy::detail::lists_members<State>>> {
  using result_type = odeint_fuzzy::detail::real_t<State>;
  result_type operator()(const State& x) const { return odeint_fuzzy::detail::largest_end(x); }
};

template <class State>
struct is_resizeable_sfinae<State, odeint_fuzzy::detail::if_fuzzy_state<State>>
    : odeint_fuzzy::detail::resizeable {};

template <class State>
struct same_size_impl_sfinae<State, State, odeint_fuzzy::detail::if_fuzzy_state<State>>
    : odeint_fuzzy::detail::deep_resize<State> {};

template <class State>
struct resize_impl_sfinae<State, State, odeint_fuzzy::detail::if_fuzzy_state<State>>
    : odeint_fuzzy::detail::deep_resize<State> {};

} // namespace boost::numeric::odeint
