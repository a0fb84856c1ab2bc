#pragma once

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/stepper/detail/run/stepper_base.hpp>

namespace odeint_fuzzy {

/// A one-step method of at least the given order: the classical Runge-Kutta method to order 4,
/// and above that Gragg's midpoint rule, extrapolated.
/// (odeint's extrapolation_stepper gives wrong results when it steps in place.)
template <std::size_t Order, class State, class Value = detail::default_value_t<State>,
          class Time = Value, class Algebra = detail::default_algebra_t<State>,
          class Operations = detail::default_operations_t<State>>
class default_starter : public boost::numeric::odeint::algebra_stepper_base<Algebra, Operations> {
  static constexpr int columns = Order <= 4 ? 2 : (Order + 1) / 2;
  using real = detail::real_t<State>;

public:
  using state_type = State;
  using deriv_type = State;
  using value_type = Value;
  using time_type = Time;
  using order_type = unsigned short;
  using stepper_category = boost::numeric::odeint::stepper_tag;
  using boost::numeric::odeint::algebra_stepper_base<Algebra, Operations>::algebra_stepper_base;

  static constexpr order_type order_value = 2 * columns;
  static constexpr order_type order() { return order_value; }

  template <class System>
  void do_step(System system, State& x, const Time& t, const Time& dt) {
    State dxdt = x;
    detail::unwrap(system)(x, dxdt, t);
    do_step(system, x, dxdt, t, dt);
  }

  /// `dxdt` is the derivative at (x, t).
  template <class System>
  void do_step(System system, State& x, const State& dxdt, const Time& t, const Time& dt) {
    if (scratch_.empty() || !detail::same_shape(scratch_[0], x)) {
      scratch_.assign(Order <= 4 ? 3 : 5, x);
    }
    if constexpr (Order <= 4) {
      runge_kutta(detail::unwrap(system), x, dxdt, t, dt);
    } else {
      extrapolate(detail::unwrap(system), x, dxdt, t, dt);
    }
  }

  /// Frees the work space, which the next step would otherwise reuse.
  void release() { scratch_ = std::vector<State>(); }

private:
  template <class System>
  void runge_kutta(System& f, State& x, const State& dxdt, const Time& t, const Time& dt) {
    const auto h = static_cast<Value>(dt);
    State& point = scratch_[0];
    State& slope = scratch_[1];
    State& total = scratch_[2];
    combine(point, 1, x, h / 2, dxdt);
    f(std::as_const(point), slope, Time(t + dt / 2));
    combine(total, h / 6, dxdt, h / 3, slope);
    combine(point, 1, x, h / 2, slope);
    f(std::as_const(point), slope, Time(t + dt / 2));
    combine(total, 1, total, h / 3, slope);
    combine(point, 1, x, h, slope);
    f(std::as_const(point), slope, Time(t + dt));
    combine(total, 1, total, h / 6, slope);
    combine(x, 1, x, 1, total);
  }

  // The rule runs on increments, whose rounding errors are small enough to extrapolate.
  template <class System>
  void extrapolate(System& f, State& x, const State& dxdt, const Time& t, const Time& dt) {
    State& point = scratch_[0];
    State& slope = scratch_[1];
    State& total = scratch_[2];
    State& older = scratch_[3];
    State& newer = scratch_[4];
    combine(total, 0, x, 0, dxdt);
    for (int column = 1; column <= columns; ++column) {
      const Time h = dt / (2 * column);
      combine(older, 0, x, 0, dxdt);
      combine(newer, 0, x, static_cast<Value>(h), dxdt);
      for (int substep = 1; substep < 2 * column; ++substep) {
        combine(point, 1, x, 1, newer);
        f(std::as_const(point), slope, Time(t + substep * h));
        combine(older, 1, older, static_cast<Value>(2 * h), slope);
        std::swap(older, newer);
      }
      combine(total, 1, total, weight(column), newer);
    }
    combine(x, 1, x, 1, total);
  }

  // Lagrange's weight for extrapolating in h^2 to 0.
  static Value weight(int column) {
    Value result = 1;
    for (int other = 1; other <= columns; ++other) {
      if (other != column) {
        result *= Value(column * column) / Value(column * column - other * other);
      }
    }
    return result;
  }

  ODEINT_FUZZY_OUTLINE void combine(State& out, const Value& a, const State& u, const Value& b,
                                    const State& v) {
    detail::for_each(this->m_algebra,
                     detail::scale_sum<Operations>(static_cast<real>(a), static_cast<real>(b)), out,
                     u, v);
  }

  std::vector<State> scratch_;
};

} // namespace odeint_fuzzy
