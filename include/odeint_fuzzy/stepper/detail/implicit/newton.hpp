#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/stepper/detail/implicit/jacobian.hpp>

namespace odeint_fuzzy::detail {

// The modified Newton method for y = base + gamma f(y, t). It keeps its Jacobian, its factors and
// its rate of convergence from one equation to the next, for as long as they serve. The stopping
// rule is that of Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.8.
template <class State, class Time>
class newton_solver {
  using real = real_t<State>;
  using vector = std::vector<real>;

public:
  flat_system<State> flat;
  detail::jacobian<State, Time> jacobian;
  // For each unknown, the size of an error that matters.
  vector unit;

  struct goal {
    // The error that may be left, in those units.
    double error;
    unsigned iterations;
    // The error is so far above rounding that a Jacobian which is too stiff could pass for
    // convergence, as it makes every change small.
    bool needs_proof;
  };

  void begin(const State& x) {
    flat.begin(x);
    jacobian.lay_out(flat);
    forget();
  }

  void forget() { has_jacobian_ = false; }

  // The system at the first guess.
  const vector& first_slope() const { return first_slope_; }
  // Where the system was last evaluated.
  const vector& last_point() const { return point_; }

  // y arrives as a first guess, and is left so on failure.
  template <class System>
  bool solve(System& f, const Time& t, const real& gamma, const vector& base, vector& y,
             const goal& wanted) {
    flat.evaluate(f, y, first_slope_, t);
    if (!std::all_of(first_slope_.begin(), first_slope_.end(), is_finite<real>)) {
      return false;
    }
    // A Jacobian that has cost more in iterations than a new one would is replaced.
    if (has_jacobian_ && wasted_ <= jacobian.shape().height() + 2 && ++age_ < 100 &&
        iterate(f, t, gamma, base, y, wanted)) {
      return true;
    }
    renew_jacobian(f, y, first_slope_, t, gamma);
    return iterate(f, t, gamma, base, y, wanted) ||
           (is_at_kink_ && iterate_exactly(f, t, gamma, base, y, wanted));
  }

  // After a failure: the iterate that it ended on.
  const vector& last_iterate() const { return iterate_; }

  // Overwrites v with (I - gamma J)^-1 v.
  void apply_inverse(vector& v) const { matrix_.solve(v); }

private:
  static constexpr double unknown_rate = 0.98;
  // In units.
  static constexpr double overshoot = 0.5;

  template <class System>
  void renew_jacobian(System& f, const vector& y, const vector& slope, const Time& t,
                      const real& gamma) {
    has_jacobian_ = false;
    jacobian.update(flat, f, y, slope, t, unit, gamma);
    has_jacobian_ = true;
    factored_for_ = 0;
    wasted_ = age_ = 0;
    rate_ = unknown_rate;
  }

  // Narrow factors cost little more than a solve, and are kept exact.
  bool prepare_factors(const real& gamma) {
    const real slack = jacobian.shape().below <= 12 ? real(0.02) : real(0.25);
    if (absolute<real>(gamma - factored_for_) <= slack * absolute(factored_for_)) {
      return true;
    }
    const bool is_regular =
        matrix_.factor(jacobian.shape(), flat.blocks(), jacobian.entries(), gamma);
    factored_for_ = is_regular ? gamma : real(0);
    return is_regular;
  }

  template <class System>
  bool iterate(System& f, const Time& t, const real& gamma, const vector& base, vector& y,
               const goal& wanted) {
    iterate_ = y;
    is_at_kink_ = false;
    if (!prepare_factors(gamma)) {
      return false;
    }
    const auto mismatch =
        static_cast<double>(absolute<real>((gamma - factored_for_) / (gamma + factored_for_)));
    // A matrix that leaves much out can make small changes far from the solution.
    const bool is_trusted = absolute(gamma) * jacobian.defect() < real(0.25);
    // An old rate fades, so that it is measured again now and then.
    rate_ = (std::min)(unknown_rate, (std::max)(rate_, 0.01) * 1.3);
    double last = 0;
    for (unsigned n = 0; n < wanted.iterations; ++n) {
      if (n > 0) {
        flat.evaluate(f, iterate_, change_, t);
        wasted_ += age_ > 0 && rate_ > 0.1 ? 1 : 0;
      }
      form_residual(n == 0 ? first_slope_ : change_, gamma, base);
      const double change = advance(gamma);
      if (!is_finite(change)) {
        return false;
      }
      if (n > 0) {
        rate_ = (std::min)(change / last, unknown_rate);
      }
      const double rate = n > 0 ? rate_ : (std::min)(rate_ + mismatch, unknown_rate);
      bool is_solved = is_trusted ? change * rate / (1 - rate) <= wanted.error || change <= noise_
                                  : residual_norm() <= wanted.error / 8;
      // The matrix has done much of the work, so it must be right.
      if (is_trusted && wanted.needs_proof && matrix_share_ > 2 * wanted.error &&
          (is_solved || (n == 0 && !is_fuzzy_state<State>))) {
        const double miss = probe(f, t, gamma, base);
        is_solved = miss <= (std::max)(0.6 * overshoot, noise_);
        is_at_kink_ = !is_solved && miss < 2 * overshoot;
        wasted_ += age_ > 0 && !is_solved ? 1 : 0;
        if (is_at_kink_ || !is_finite(miss)) {
          return false;
        }
      }
      if (is_solved) {
        y.swap(iterate_);
        return true;
      }
      if (n > 0 && change > 0.9 * last) {
        return false;
      }
      last = change;
    }
    return false;
  }

  // Evaluates a little beyond the iterate, and returns by how much a change from there misses it.
  // That is about the error left or, where the system has ceased to be stiff, the whole overshoot.
  template <class System>
  double probe(System& f, const Time& t, const real& gamma, const vector& base) {
    constexpr std::size_t ends = flat_system<State>::ends;
    const std::size_t size = iterate_.size();
    beyond_.resize(size);
    for (std::size_t i = 0; i < size; i += ends) {
      // A cut keeps its width, and no end crosses zero.
      const std::size_t other = i + ends - 1;
      const real way = change_[i] + change_[other];
      real length = way == 0 ? real(0) : real(overshoot) * (std::min)(unit[i], unit[other]);
      for (const std::size_t end : {i, other}) {
        if (iterate_[end] * way < 0) {
          length = (std::min<real>)(length, absolute(iterate_[end]) / 4);
        }
      }
      beyond_[i] = iterate_[i] + (way < 0 ? real(-length) : length);
      beyond_[other] = iterate_[other] + (way < 0 ? real(-length) : length);
    }
    flat.evaluate(f, beyond_, change_, t);
    for (std::size_t i = 0; i < size; ++i) {
      change_[i] = base[i] + gamma * change_[i] - beyond_[i];
    }
    matrix_.solve(change_);
    const real scale = 2 * factored_for_ / (gamma + factored_for_);
    real miss = 0;
    for (std::size_t i = 0; i < size; ++i) {
      const real gap = beyond_[i] + scale * change_[i] - iterate_[i];
      miss = larger<real>(miss, absolute(gap) / unit[i]);
      // The two changes came from opposite sides, so the solution lies between their results.
      change_[i] = beyond_[i] != point_[i]
                       ? real(gap * ((iterate_[i] - point_[i]) / (beyond_[i] - point_[i])))
                       : real(0);
    }
    point_.swap(beyond_);
    // A narrow width could not bear the noise of that.
    if constexpr (!is_fuzzy_state<State>) {
      add_stiff_part_of_change();
    }
    return static_cast<double>(miss);
  }

  // I - (I - gamma J)^-1 keeps the stiff modes. It is a multiple of J, so what it gives leaves
  // every linear invariant alone.
  void add_stiff_part_of_change() {
    beyond_ = change_;
    matrix_.solve(beyond_);
    for (std::size_t i = 0; i < iterate_.size(); ++i) {
      iterate_[i] += change_[i] - beyond_[i];
    }
  }

  // Near a kink no one matrix serves. So each round takes a new one, and the residual decides.
  template <class System>
  bool iterate_exactly(System& f, const Time& t, const real& gamma, const vector& base, vector& y,
                       const goal& wanted) {
    iterate_ = y;
    form_residual(first_slope_, gamma, base);
    for (unsigned n = 0; n < wanted.iterations && prepare_factors(gamma); ++n) {
      const double change = advance(gamma);
      if (!is_finite(change)) {
        return false;
      }
      flat.evaluate(f, iterate_, beyond_, t);
      form_residual(beyond_, gamma, base);
      if (residual_norm() <= wanted.error || (n > 0 && change <= noise_)) {
        point_ = iterate_;
        y.swap(iterate_);
        return true;
      }
      renew_jacobian(f, iterate_, beyond_, t, gamma);
    }
    return false;
  }

  void form_residual(const vector& slope, const real& gamma, const vector& base) {
    change_.resize(iterate_.size());
    residual_.resize(iterate_.size());
    for (std::size_t i = 0; i < iterate_.size(); ++i) {
      change_[i] = residual_[i] = base[i] + gamma * slope[i] - iterate_[i];
    }
  }

  double residual_norm() const {
    real norm = 0;
    for (std::size_t i = 0; i < residual_.size(); ++i) {
      norm = (std::max<real>)(norm, absolute(residual_[i]) / unit[i]);
    }
    return static_cast<double>(norm);
  }

  // Returns the norm of the change; NaN if an end is.
  double advance(const real& gamma) {
    point_.resize(iterate_.size());
    matrix_.solve(change_);
    // Halfway between the right scale for stiff components and for the others.
    const real scale = 2 * factored_for_ / (gamma + factored_for_);
    real norm = 0;
    real size = 0;
    real share = 0;
    for (std::size_t i = 0; i < iterate_.size(); ++i) {
      point_[i] = iterate_[i];
      iterate_[i] += scale * change_[i];
      norm = larger<real>(norm, absolute(change_[i]) / unit[i]);
      share = (std::max<real>)(share, absolute<real>(residual_[i] - change_[i]) / unit[i]);
      size = (std::max<real>)(size, absolute(iterate_[i]) / unit[i]);
    }
    matrix_share_ = static_cast<double>(share);
    noise_ = static_cast<double>(2 * epsilon<real>() * size);
    if constexpr (is_fuzzy_state<State>) {
      keep_crisp(norm);
    }
    return static_cast<double>(norm);
  }

  // Elimination rounds the two ends of a crisp cut differently, and (i) would magnify that.
  void keep_crisp(const real& norm) {
    for (std::size_t i = 0; i < iterate_.size(); i += 2) {
      if (point_[i] == point_[i + 1] && residual_[i] == residual_[i + 1] &&
          absolute<real>(change_[i] - change_[i + 1]) <= norm * unit[i] / 64) {
        iterate_[i + 1] = iterate_[i];
      }
    }
  }

  iteration_matrix<real> matrix_;
  vector first_slope_, iterate_, point_, change_, residual_, beyond_;
  bool has_jacobian_ = false, is_at_kink_ = false;
  // The gamma of the factors, or 0.
  real factored_for_ = 0;
  double rate_ = unknown_rate, noise_ = 0;
  // How far the last change lay from that of plain iteration.
  double matrix_share_ = 0;
  // Of the Jacobian: the equations that it has served, and the iterations that its age has cost.
  std::size_t age_ = 0, wasted_ = 0;
};

} // namespace odeint_fuzzy::detail
