#pragma once

#include <cstddef>
#include <exception>
#include <limits>

#include <odeint_fuzzy/adapter/fuzzy_operations.hpp>
#include <odeint_fuzzy/state/detail/comparison.hpp>
#include <odeint_fuzzy/state/detail/validity.hpp>

namespace odeint_fuzzy::detail {

// Calls the user's system, and sees to it that a stepper can use what comes back.
template <class State>
class system_caller {
public:
  // The system may be another from here on.
  void forget() { coverage_ = coverage::unknown; }

  template <class System, class Time>
  ODEINT_FUZZY_INLINE void operator()(System& system, const State& x, State& dxdt, const Time& t) {
    if (ODEINT_FUZZY_RARELY(coverage_ != coverage::full)) {
      fill_and_call(system, x, dxdt, t);
    } else {
      call_on_all_ranks(system, x, dxdt, t);
    }
  }

private:
  // With odeint's steppers, a system may leave the derivative of a constant component unset. Here
  // the buffers hold old states, so the first call finds out whether they need clearing.
  enum class coverage : unsigned char { full, partial, unknown };

  template <class System, class Time>
  ODEINT_FUZZY_OUTLINE void fill_and_call(System& system, const State& x, State& dxdt,
                                          const Time& t) {
    const auto call_on = [&](const real_t<State>& filling) {
      visit_components(
          [&](auto& slope, const auto& u) {
            assign_ends(
                slope, [&](auto constant, const auto&) { return constant(filling); }, u);
          },
          dxdt, x);
      call_on_all_ranks(system, x, dxdt, t);
    };
    if (coverage_ == coverage::unknown) {
      call_on(std::numeric_limits<real_t<State>>::quiet_NaN());
      coverage_ = find_non_finite(dxdt).found ? coverage::partial : coverage::full;
    }
    if (coverage_ == coverage::partial) {
      call_on(0);
    }
  }

  template <class System, class Time>
  ODEINT_FUZZY_INLINE static void call_on_all_ranks(System& system, const State& x, State& dxdt,
                                                    const Time& t) {
    if constexpr (distribution<State>::is_spread) {
      // Every process must leave the step if one does.
      std::exception_ptr error;
      try {
        call(system, x, dxdt, t);
      } catch (...) {
        error = std::current_exception();
      }
      if (on_any_rank(x, static_cast<bool>(error))) {
        std::rethrow_exception(error
                                   ? error
                                   : std::make_exception_ptr(step_error(
                                         message("the system threw on another process at t = ", t),
                                         static_cast<double>(t))));
      }
    } else {
      call(system, x, dxdt, t);
    }
  }

  template <class System, class Time>
  ODEINT_FUZZY_INLINE static void call(System& system, const State& x, State& dxdt, const Time& t) {
    system(x, dxdt, t);
    if (ODEINT_FUZZY_RARELY(!same_shape(x, dxdt))) {
      require_fit(x, dxdt);
    }
  }

  // Checked before a pass, so that no pass throws when it is half done.
  ODEINT_FUZZY_OUTLINE static void require_fit(const State& x, State& dxdt) {
    const std::size_t returned = count_components(dxdt);
    if (returned != count_components(x)) {
      dxdt = x;
      fail("the system gave ", returned, " derivatives for ", count_components(x), " components");
    }
    if constexpr (has_run_time_levels<component_t<State>>) {
      visit_components([](const auto& u, const auto& slope) { access::result_for(u, slope); }, x,
                       dxdt);
    }
  }

  coverage coverage_ = coverage::unknown;
};

} // namespace odeint_fuzzy::detail
