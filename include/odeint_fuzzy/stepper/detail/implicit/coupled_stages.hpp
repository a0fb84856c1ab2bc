#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/adapter/detail/passes.hpp>
#include <odeint_fuzzy/adapter/traits.hpp>
#include <odeint_fuzzy/glm/detail/linear_algebra.hpp>
#include <odeint_fuzzy/stepper/detail/implicit/implicit_stages.hpp>

// Newton's method for stages that depend on each other, as those of a Gauss or Radau method do:
//
//     Y_i = base_i + h sum_j a_ij f(Y_j, t_j)
//
// The stages are stacked into one state, on which that is the equation of a single implicit stage.
// The stack goes component by component, so a band of the system is a band of the stack too.
namespace odeint_fuzzy::detail {

template <class State, class Time, std::size_t Count>
class coupled_stages {
  using real = real_t<State>;
  using number = component_t<State>;
  using stack = std::vector<number>;

public:
  using coefficients = matrix<Count, Count, real>;
  using states = std::array<State*, Count>;

  void restart() { is_laid_out_ = false; }

  // `values` arrive as the bases, and are then work space. `slopes` get f at the solution. The
  // limits and the band are those of `single`, and `start` is the first guess of each stage.
  template <class System>
  void solve(System& f, const implicit_stages<State, Time>& single, const coefficients& a,
             const std::array<Time, Count>& times, const real& h, const State& start,
             const states& values, const states& slopes) {
    if (!std::exchange(is_laid_out_, true)) {
      lay_out(single, a, count_components(start));
    }
    for (std::size_t i = 0; i < Count; ++i) {
      put(*values[i], i, bases_);
      put(start, i, stages_);
    }
    const auto derive = [&](const stack& y) {
      for (std::size_t i = 0; i < Count; ++i) {
        get(y, i, *values[i]);
        f(std::as_const(*values[i]), *slopes[i], times[i]);
        put(*slopes[i], i, slopes_);
      }
    };
    auto stacked_system = [&](const stack& y, stack& sums, const Time& /*t*/) {
      derive(y);
      multiply(a, slopes_, sums);
    };
    try {
      solver_.solve(stacked_system, times.back(), h, bases_, stages_, sums_);
    } catch (const non_finite_error&) {
      // The error is to name the user's component, and not a place in the stack.
      for (std::size_t i = 0; i < Count; ++i) {
        require_finite(*slopes[i], times[i]);
      }
      throw;
    }
    if (!has_inverse_) {
      return derive(stages_);
    }
    // On a stiff problem, to evaluate f would magnify the error that is left in the stages.
    multiply(inverse_, sums_, slopes_);
    for (std::size_t i = 0; i < Count; ++i) {
      get(slopes_, i, *slopes[i]);
    }
  }

private:
  void lay_out(const implicit_stages<State, Time>& single, const coefficients& a,
               std::size_t components) {
    for (stack* const each : {&bases_, &stages_, &slopes_, &sums_}) {
      each->assign(Count * components, number());
    }
    const auto in_the_stack = [&](std::size_t width) {
      return Count * (std::min)(width, components) + Count - 1;
    };
    solver_.limits = single.limits;
    solver_.newton.jacobian.below = in_the_stack(single.newton.jacobian.below);
    solver_.newton.jacobian.above = in_the_stack(single.newton.jacobian.above);
    solver_.restart(false, false);
    has_inverse_ = invert(a);
  }

  // False if `a` is singular, or nearly so.
  bool invert(const coefficients& a) {
    std::vector<real> complement(Count * Count);
    for (std::size_t n = 0; n < complement.size(); ++n) {
      complement[n] = real(n % Count == n / Count ? 1 : 0) - a[n % Count][n / Count];
    }
    iteration_matrix<real> factors;
    bool is_regular = factors.factor(band::clipped(Count, Count, Count), 1, complement, real(1));
    for (std::size_t j = 0; j < Count && is_regular; ++j) {
      std::vector<real> column(Count, real(0));
      column[j] = 1;
      factors.solve(column);
      for (std::size_t i = 0; i < Count; ++i) {
        inverse_[i][j] = column[i];
        is_regular = is_regular && absolute(column[i]) < 1000;
      }
    }
    return is_regular;
  }

  static void put(const State& x, std::size_t stage, stack& to) {
    visit_indexed(
        0, [&](std::size_t k, const number& u) { to[k * Count + stage] = u; }, x);
  }
  static void get(const stack& from, std::size_t stage, State& x) {
    visit_indexed(
        0, [&](std::size_t k, number& u) { u = from[k * Count + stage]; }, x);
  }

  // End by end, as a step does: a negative weight exchanges no ends.
  static void multiply(const coefficients& by, const stack& x, stack& product) {
    using operations =
        typename boost::numeric::odeint::operations_dispatcher<number>::operations_type;
    for (std::size_t n = 0; n < x.size(); ++n) {
      const std::size_t i = n % Count;
      scale_sum<operations>(by[i][0])(product[n], x[n - i]);
      for (std::size_t j = 1; j < Count; ++j) {
        scale_sum<operations>(real(1), by[i][j])(product[n], product[n], x[n - i + j]);
      }
    }
  }

  implicit_stages<stack, Time> solver_;
  // `sums_` are those over j of a_ij times the slopes.
  stack bases_, stages_, slopes_, sums_;
  coefficients inverse_{};
  bool is_laid_out_ = false, has_inverse_ = false;
};

// For a method with no such stages.
struct no_coupled_stages {
  static void restart() {}
};

} // namespace odeint_fuzzy::detail
