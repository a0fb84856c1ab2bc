#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include <odeint_fuzzy/number/measures.hpp>
#include <odeint_fuzzy/state/detail/validity.hpp>
#include <odeint_fuzzy/stepper/detail/implicit/newton.hpp>
#include <odeint_fuzzy/stepper/detail/run/stiffness.hpp>

namespace odeint_fuzzy::detail {

// When the iteration for an implicit stage stops.
template <class Real>
struct iteration_limits {
  Real tolerance = 16 * epsilon<Real>();
  unsigned rounds = 2 * std::numeric_limits<Real>::digits;
};

// What stands in for implicit_stages where there is no Newton's method: nothing is ever stiff.
template <class Real>
struct plain_iteration {
  static constexpr bool is_needed = false;
  iteration_limits<Real> limits;

  static void restart(bool /*continues*/, bool /*widths_only_grow*/) {}
  template <class... Any>
  static void test_stiffness(const Any&... /*any*/) {}
  template <class... Any>
  static void require_stable_start(const Any&... /*any*/) {}
  template <class... Any>
  static void extrapolated_step(const Any&... /*any*/) {}
  template <class State>
  static bool leaps(const State& /*before*/, const State& /*after*/) {
    return false;
  }
};

// What a fixed-step method needs on a stiff problem: Newton's method for its stages, and a one-step
// method to start with.
template <class State, class Time>
class implicit_stages {
  using real = real_t<State>;
  using vector = std::vector<real>;

public:
  newton_solver<State, Time> newton;
  iteration_limits<real> limits;
  // Plain iteration has failed in this run, or would.
  bool is_needed = false;

  void restart(bool continues, bool widths_only_grow) {
    is_needed = is_needed && continues;
    widths_only_grow_ = widths_only_grow;
    is_laid_out_ = false;
  }

  // Sets is_needed if dt is too long for an explicit starter.
  template <class System>
  void test_stiffness(System& f, const State& x, const State& slope, const Time& t,
                      const Time& dt) {
    if (is_needed) {
      return;
    }
    State direction = x;
    State point = x;
    // No pattern, so that it has a part in every mode.
    visit_indexed(
        0,
        [](std::size_t k, auto& u) {
          u = static_cast<real>(1 + (k * k * 7 + k * 3) % 11) * (k % 3 == 1 ? -1 : 1);
        },
        direction);
    is_needed = stiffness_of(f, x, slope, t, dt, direction, point) > 1.5 ||
                stiffness_of(f, x, slope, t, dt, direction = slope, point) > 1.5 ||
                turns_stiff(f, x, slope, t, dt);
  }

  // Solves y = base + gamma f(y, t) from the guess in y, and sets `slope` to f(y, t) as that
  // equation gives it: evaluating f would magnify the error left in y.
  template <class System>
  void solve(System& f, const Time& t, const real& gamma, const State& base, State& y,
             State& slope) {
    on_a_grid(y, [&] {
      newton.flat.take_grid_of(base);
      newton.flat.read(base, base_);
      newton.flat.read(y, y_);
      solve_flat(f, t, gamma);
    });
    newton.flat.write(y_, y);
    for (std::size_t i = 0; i < y_.size(); ++i) {
      y_[i] = (y_[i] - base_[i]) / gamma;
    }
    newton.flat.write(y_, slope);
  }

  // For coupled stages, whose own matrix cannot tell whether a step damps a growing width. It
  // throws if one stage with this gamma would. `scratch` has the shape of x.
  template <class System>
  void require_growth_followed(System& f, const Time& t, const real& gamma, const State& x,
                               State& scratch) {
    if (is_fuzzy_state<State> && widths_only_grow_ && gamma != 0) {
      scratch = x;
      solve(f, t, gamma, x, scratch, scratch);
    }
  }

  // A step of the implicit Euler method, extrapolated to this order over 1, 2, 3, ... substeps.
  template <class System>
  void extrapolated_step(System& f, unsigned order, State& x, const Time& t, const Time& dt,
                         bool widths_only_grow) {
    widths_only_grow_ = widths_only_grow;
    vector start;
    vector total;
    on_a_grid(x, [&] {
      newton.flat.read(x, start);
      total = start;
      for (unsigned count = 1; count <= order; ++count) {
        y_ = start;
        for (unsigned n = 1; n <= count; ++n) {
          base_ = y_;
          solve_flat(
              f,
              Time(t +
                   (n == count ? dt : Time(dt * static_cast<Time>(n) / static_cast<Time>(count)))),
              static_cast<real>(dt / static_cast<Time>(count)));
        }
        const real share = weight(count, order);
        for (std::size_t i = 0; i < total.size(); ++i) {
          total[i] += share * (y_[i] - start[i]);
        }
      }
    });
    newton.flat.write(total, x);
    // Extrapolation carries a width that decays at once a little below zero, and can hide a
    // breakdown early in the step. Euler's method does neither.
    if constexpr (is_fuzzy_state<State>) {
      newton.flat.write(y_, newton.flat.scratch(0));
      visit_components(
          [](auto& u, const auto& by_euler) {
            if (is_fuzzy_number(by_euler)) {
              close_gaps(u);
            } else if (is_fuzzy_number(u) && !is_fuzzy_number(by_euler, magnitude(by_euler) / 8)) {
              u = by_euler;
            }
          },
          x, newton.flat.scratch(0));
    }
  }

  // An explicit starter explodes on a stiff problem, and the method would go on from there.
  template <class System>
  void require_stable_start(System& f, unsigned order, const State& x, const State& started,
                            const Time& t, const Time& dt) {
    if (!is_needed || largest_end(started) <= largest_end(x)) {
      return;
    }
    State stable = x;
    extrapolated_step(f, order, stable, t, dt, false);
    if (largest_end(started) > real(1.25) * larger(largest_end(x), largest_end(stable))) {
      throw convergence_error(message("the starter is unstable on this stiff problem: at t = ", t,
                                      " it takes a state of size ", largest_end(x), " to ",
                                      largest_end(started), ". Use the default starter"),
                              static_cast<double>(t));
    }
  }

  // Whether a step took most of a width. A stiff one has then leapt over a transient, in which the
  // ends may have crossed.
  bool leaps(const State& before, const State& after) const {
    bool is_lost = false;
    if constexpr (is_fuzzy_state<State>) {
      if (!widths_only_grow_) {
        visit_components(
            [&](const auto& old, const auto& u) {
              const real width = old.upper(0) - old.lower(0);
              is_lost =
                  is_lost || (width > 1024 * epsilon<real>() * magnitude(old) + least_size() &&
                              u.upper(0) - u.lower(0) < width / 2);
            },
            before, after);
      }
    }
    return is_lost;
  }

private:
  // Below this a tolerance would underflow.
  static real least_size() { return (std::numeric_limits<real>::min)() / epsilon<real>(); }

  // Lagrange's weight for extrapolating in the step to 0.
  static real weight(unsigned count, unsigned order) {
    real result = 1;
    for (unsigned other = 1; other <= order; ++other) {
      if (other != count) {
        result *= static_cast<real>(count) / (static_cast<real>(count) - static_cast<real>(other));
      }
    }
    return result;
  }

  template <class Work>
  void on_a_grid(const State& x, Work work) {
    if (!is_laid_out_) {
      newton.begin(x);
      is_laid_out_ = true;
    }
    if (newton.flat.take_grid_of(x)) {
      newton.forget();
    }
    try {
      work();
    } catch (const grid_changed&) {
      newton.flat.take_grid_of(newton.flat.derivative());
      newton.forget();
      work();
    }
  }

  // Where the modified method does not converge, Newton's own takes over: a new Jacobian each
  // round.
  template <class System>
  void solve_flat(System& f, const Time& t, const real& gamma) {
    set_units(limits.tolerance);
    if (newton.solve(f, t, gamma, base_, y_, {1, (std::min)(8U, limits.rounds), false})) {
      return require_growth_followed(t);
    }
    for (unsigned round = 1; round < limits.rounds; ++round) {
      newton.forget();
      set_units(limits.tolerance);
      if (newton.solve(f, t, gamma, base_, y_, {1, 1, false})) {
        return require_growth_followed(t);
      }
      require_finite(newton.flat.derivative(), t);
      const vector& last = newton.last_iterate();
      if (last.size() != y_.size() || last == y_ ||
          !std::all_of(last.begin(), last.end(), is_finite<real>)) {
        break;
      }
      y_ = last;
    }
    throw convergence_error(
        message("the implicit stage at t = ", t, " did not converge to the tolerance ",
                limits.tolerance, ", by iteration or by Newton's method. Take a shorter step",
                newton.jacobian.defect() > 0
                    ? ", or widen the band, which leaves out part of the Jacobian"
                    : ""),
        static_cast<double>(t));
  }

  // A component near zero stalls at the rounding noise of the larger ones.
  void set_units(const real& tolerance) {
    real largest = least_size();
    for (std::size_t i = 0; i < y_.size(); ++i) {
      largest = (std::max)({largest, absolute(y_[i]), absolute(base_[i])});
    }
    newton.unit.resize(y_.size());
    for (std::size_t i = 0; i < y_.size(); ++i) {
      newton.unit[i] = tolerance * (absolute(y_[i]) + largest / 16);
    }
  }

  // The widths obey a system with no negative entry. If a step passes its rate of growth, the
  // inverse of the iteration matrix turns them round.
  void require_growth_followed(const Time& t) {
    if (!is_fuzzy_state<State> || !widths_only_grow_) {
      return;
    }
    widths_.assign(y_.size(), real(0));
    real widest = 0;
    for (std::size_t i = 0; i < newton.flat.block_size(); i += 2) {
      widths_[i + 1] = absolute<real>(y_[i + 1] - y_[i]);
      widths_[i] = -widths_[i + 1];
      widest = (std::max)(widest, widths_[i + 1]);
    }
    newton.apply_inverse(widths_);
    for (std::size_t i = 0; i < newton.flat.block_size(); i += 2) {
      if (y_[i + 1] != y_[i] && widths_[i + 1] - widths_[i] < -1000 * epsilon<real>() * widest) {
        throw convergence_error(
            message("the step at t = ", t, " is too long to follow the growing width of component ",
                    i / 2, ". Take a shorter step, or use (ii) or the extension principle"),
            static_cast<double>(t));
      }
    }
  }

  bool is_laid_out_ = false, widths_only_grow_ = false;
  vector base_, y_, widths_;
};

} // namespace odeint_fuzzy::detail
