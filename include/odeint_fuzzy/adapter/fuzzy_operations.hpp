#pragma once

#include <array>
#include <cstddef>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/adapter/detail/arity.hpp>
#include <odeint_fuzzy/state/detail/components.hpp>

namespace odeint_fuzzy {
namespace detail {

// out = formula(operands...), end by end, for fuzzy numbers and crisp scalars alike. The formula
// gets its operands and then `constant`, which turns a real into their type.
template <class Component, class Formula, class... Operands>
ODEINT_FUZZY_INLINE void assign_ends(Component& out, Formula formula, const Operands&... operands) {
  using real = real_t<Component>;
  if constexpr (is_number<Component>) {
    const auto constant = [](const auto& x) {
      return pack_of<Component>::of(static_cast<real>(x));
    };
    transform_into(
        out, [&](const auto&... packs) ODEINT_FUZZY_KERNEL { return formula(constant, packs...); },
        operands...);
  } else {
    out = formula([](const auto& x) { return static_cast<real>(x); }, operands...);
  }
}

template <class Ends>
auto magnitudes_of(const Ends& x) {
  if constexpr (is_crisp<Ends>) {
    return magnitude(x);
  } else {
    return magnitudes(x);
  }
}

template <class Indices, class... Factors>
class weighted_sum;

template <std::size_t... Term, class... Factors>
class weighted_sum<std::index_sequence<Term...>, Factors...> {
  using factor =
      std::common_type_t<std::conditional_t<sizeof...(Factors) == 0, double, float>, Factors...>;

public:
  using result_type = void;

  template <class... Given>
  explicit weighted_sum(const Given&... factors) : factors_{static_cast<factor>(factors)...} {}

  template <class Out, class... Terms>
  void operator()(Out& out, const Terms&... terms) const {
    const auto sum = [factors = factors_](auto constant, const auto&... x) ODEINT_FUZZY_KERNEL {
      return std::common_type_t<decltype(x)...>(
          (constant(ODEINT_FUZZY_EMPTY_SUM) + ... + (constant(factors[Term]) * x)));
    };
    visit_components([&](auto& u, const auto&... v) { assign_ends(u, sum, v...); }, out, terms...);
  }

private:
  std::array<factor, sizeof...(Term)> factors_;
};

} // namespace detail

/// odeint's Operations for fuzzy states. A stepper combines lower ends with lower ends and upper
/// with upper, whatever the sign of a factor. Fuzzy arithmetic there would widen every cut.
struct fuzzy_operations {
#define ODEINT_FUZZY_SCALE_SUM(n) \
  template <class... Factors>     \
  using scale_sum##n = detail::weighted_sum<std::make_index_sequence<n>, Factors...>;
  ODEINT_FUZZY_UP_TO_14(ODEINT_FUZZY_SCALE_SUM)
#undef ODEINT_FUZZY_SCALE_SUM

  template <class Factor = double>
  struct scale : scale_sum1<Factor> {
    explicit scale(const Factor& by) : scale_sum1<Factor>(by) {}

    template <class State>
    void operator()(State& x) const {
      scale_sum1<Factor>::operator()(x, x);
    }
  };

  template <class First = double, class Second = First>
  struct scale_sum_swap2 : scale_sum2<First, Second> {
    scale_sum_swap2(const First& first, const Second& second)
        : scale_sum2<First, Second>(first, second) {}

    template <class State, class Term>
    void operator()(State& x, State& previous, const Term& term) const {
      scale_sum2<First, Second>::operator()(previous, previous, term);
      using std::swap;
      swap(x, previous);
    }
  };

  template <class Factor = double>
  class rel_error {
  public:
    using result_type = void;

    rel_error(Factor eps_abs, Factor eps_rel, Factor a_x, Factor a_dxdt)
        : floor_(eps_abs), per_x_(eps_rel * a_x), per_dxdt_(eps_rel * a_dxdt) {}

    template <class Error, class State, class Deriv>
    void operator()(Error& error, const State& x, const Deriv& dxdt) const {
      const auto ratio = [this](auto constant, const auto& e, const auto& u, const auto& slope) {
        using detail::magnitudes_of;
        // The least normal number keeps 0 / 0 away where there is no absolute tolerance.
        const auto least = constant((std::numeric_limits<detail::real_t<State>>::min)());
        return std::decay_t<decltype(e)>(
            magnitudes_of(e) / (least + constant(floor_) + constant(per_x_) * magnitudes_of(u) +
                                constant(per_dxdt_) * magnitudes_of(slope)));
      };
      detail::visit_components(
          [&](auto& e, const auto& u, const auto& slope) {
            detail::assign_ends(e, ratio, e, u, slope);
            // odeint would accept a step whose error is NaN. And on the brink of overflow it would
            // go on for ever, in steps too short to move x. So both are as bad as can be.
            const auto most = (std::numeric_limits<detail::real_t<State>>::max)();
            if (!(detail::largest_end(e) <= most && detail::largest_end(u) < most / 1024 &&
                  detail::largest_end(slope) < most / 1024)) {
              e = most;
            }
          },
          error, x, dxdt);
    }

  private:
    Factor floor_, per_x_, per_dxdt_;
  };
};

} // namespace odeint_fuzzy
