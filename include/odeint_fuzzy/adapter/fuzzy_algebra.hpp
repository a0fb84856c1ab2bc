#pragma once

#include <cstddef>
#include <tuple>
#include <utility>

#include <odeint_fuzzy/adapter/detail/arity.hpp>
#include <odeint_fuzzy/state/detail/components.hpp>

namespace odeint_fuzzy {

/// odeint's Algebra for a fuzzy number, and for containers of them nested to any depth.
struct fuzzy_algebra {
#define ODEINT_FUZZY_FOR_EACH(n)                                               \
  template <class... StatesThenOperation>                                      \
  static void for_each##n(StatesThenOperation&&... arguments) {                \
    apply(std::forward_as_tuple(arguments...), std::make_index_sequence<n>{}); \
  }
  ODEINT_FUZZY_UP_TO_15(ODEINT_FUZZY_FOR_EACH)
#undef ODEINT_FUZZY_FOR_EACH

  /// The largest absolute value of any end; NaN if one is.
  template <class State>
  static detail::real_t<State> norm_inf(const State& x) {
    return detail::largest_end(x);
  }

private:
  template <class Arguments, std::size_t... State>
  static void apply(const Arguments& arguments, std::index_sequence<State...> /*states*/) {
    auto operation = std::get<sizeof...(State)>(arguments);
    detail::visit_components(operation, std::get<State>(arguments)...);
  }
};

} // namespace odeint_fuzzy
