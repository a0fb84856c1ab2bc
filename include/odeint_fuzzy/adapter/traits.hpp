#pragma once

#include <array>
#include <boost/numeric/odeint/algebra/algebra_dispatcher.hpp>
#include <boost/numeric/odeint/algebra/operations_dispatcher.hpp>
#include <boost/numeric/odeint/util/is_resizeable.hpp>
#include <boost/numeric/odeint/util/resize.hpp>
#include <boost/numeric/odeint/util/same_size.hpp>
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
  static void resize(State& x, const State& model) { x = model; }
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
struct algebra_dispatcher_sfinae<State, odeint_fuzzy::detail::if_fuzzy_state<State>>
    : odeint_fuzzy::detail::uses_fuzzy_algebra {};

// odeint's own specialisation for std::array would hide the one above.
template <class T, std::size_t Levels, std::size_t N>
struct algebra_dispatcher<std::array<odeint_fuzzy::fuzzy_number<T, Levels>, N>>
    : odeint_fuzzy::detail::uses_fuzzy_algebra {};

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
