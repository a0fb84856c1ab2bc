#pragma once

#include <array>
#include <atomic>
#include <boost/numeric/odeint/algebra/array_algebra.hpp>
#include <boost/numeric/odeint/util/unwrap_reference.hpp>
#include <cstddef>
#include <type_traits>

#include <odeint_fuzzy/adapter/detail/deferred_error.hpp>
#include <odeint_fuzzy/adapter/traits.hpp>

// How the steppers reach a state through any odeint Algebra and Operations.
namespace odeint_fuzzy::detail {

template <class T>
typename boost::numeric::odeint::unwrap_reference<T>::type& unwrap(T& maybe_reference) {
  return maybe_reference;
}

template <class Algebra>
inline constexpr bool is_serial = std::is_same_v<Algebra, fuzzy_algebra> ||
                                  std::is_same_v<Algebra, boost::numeric::odeint::array_algebra>;

// Calls operation(components...), perhaps from several threads.
template <class Algebra, class Operation, class... States>
ODEINT_FUZZY_INLINE void for_each(Algebra& algebra, const Operation& operation, States&... states) {
  static_assert(sizeof...(States) <= 15, "odeint's algebras take at most 15 states in one pass");
  // array_algebra is a plain loop too, but lets an operation write to its first operand only.
  // For a multiprecision scalar, odeint picks an algebra that takes only ranges.
  if constexpr ((is_component<std::remove_const_t<States>> && ...) || is_serial<Algebra>) {
    visit_components(operation, states...);
  } else {
    const auto on_parts = [&](auto&... parts) { visit_components(operation, parts...); };
#define ODEINT_FUZZY_CALL(n)                                                                \
  if constexpr (sizeof...(States) == (n)) {                                                 \
    defer_errors(on_parts, [&](auto guarded) { algebra.for_each##n(states..., guarded); }); \
  }
    ODEINT_FUZZY_UP_TO_15(ODEINT_FUZZY_CALL)
#undef ODEINT_FUZZY_CALL
  }
}

template <class Operations, class... Factors>
auto scale_sum(const Factors&... factors) {
  static_assert(sizeof...(Factors) <= 14, "odeint's operations sum at most 14 terms");
#define ODEINT_FUZZY_MAKE(n)                                                   \
  if constexpr (sizeof...(Factors) == (n)) {                                   \
    return typename Operations::template scale_sum##n<Factors...>(factors...); \
  }
  ODEINT_FUZZY_UP_TO_14(ODEINT_FUZZY_MAKE)
#undef ODEINT_FUZZY_MAKE
}

// The largest of the values that the threads of a pass report. NaN counts as infinity.
class running_max {
public:
  // Without threads it spares the locked exchange.
  explicit running_max(bool has_threads = true) : has_threads_(has_threads) {}

  template <class Real>
  void include(const Real& candidate) {
    const double value = is_nan(candidate) ? std::numeric_limits<double>::infinity()
                                           : static_cast<double>(candidate);
    double seen = largest_.load(std::memory_order_relaxed);
    if (!has_threads_) {
      return largest_.store(value > seen ? value : seen, std::memory_order_relaxed);
    }
    while (value > seen &&
           !largest_.compare_exchange_weak(seen, value, std::memory_order_relaxed)) {
    }
  }

  // Over all processes that hold a part of x.
  template <class State>
  double over(const State& x) const {
    return distribution<State>::reduce(x, largest_.load(std::memory_order_relaxed), larger<double>);
  }

private:
  std::atomic<double> largest_{0};
  bool has_threads_;
};

} // namespace odeint_fuzzy::detail
