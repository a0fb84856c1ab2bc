#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/component_scale.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/lane_matrix.hpp>

namespace odeint_fuzzy::detail {

// The backward differentiation formulas of orders 1 to 5, on lanes that share their steps and their
// order. The history is backward differences at an even spacing, as in Shampine and Reichelt
// (1997).
template <class Lanes, class Time>
class lane_bdf {
  using real = typename Lanes::value_type;

public:
  using values = std::vector<Lanes>;
  // It gives NaN outside the system's domain.
  using field = std::function<void(const values& x, values& dxdt, const Time& t)>;

  // To be set before each step: each component's whole tolerance, and the absolute part of it.
  values units, floors;

  // One factorisation may take `most_work` multiplications. If not, it is_too_dense() to go on.
  void start(const values& x, const values& slope, const Time& t, const Time& h, double most_work) {
    most_work_ = most_work;
    is_too_dense_ = false;
    size_ = x.size();
    for (values* const each : {&units, &floors, &next_, &correction_, &past_, &slope_, &change_,
                               &residual_, &weights_, &rates_}) {
      each->assign(size_, Lanes());
    }
    differences_.fill(values(size_));
    differences_[0] = x;
    for (std::size_t k = 0; k < size_; ++k) {
      differences_[1][k] = static_cast<real>(h) * slope[k];
    }
    t_ = t;
    beyond_ = 0;
    h_ = h;
    order_ = next_order_ = 1;
    even_steps_ = 0;
    factor_ = 1;
    jacobian_age_ = never;
  }

  bool is_too_dense() const { return is_too_dense_; }
  Time next_step() const { return absolute(h_) * static_cast<Time>(factor_); }

  // A step towards `end`. If it passes, the caller may still reject() it, or else must accept() it.
  bool attempt(const field& f, const Time& end, const Time& longest) {
    const Time left = absolute<Time>(end - t_ - beyond_);
    const Time wanted = (std::min)(next_step(), longest);
    const bool arrives = wanted * Time(1.01) >= left;
    respace(arrives ? left : wanted);
    reached_ = arrives ? end : Time(t_ + (beyond_ + h_));
    for (std::size_t k = 0; k < size_; ++k) {
      weights_[k] = real(1) / units[k];
    }
    while (!converges(f)) {
      if (jacobian_age_ == 0) {
        reject(0.25);
        return false;
      }
      jacobian_age_ = never;
    }
    error_ = norm(correction_) / static_cast<double>(order_ + 1);
    if (!(error_ <= 1)) {
      reject((std::max)(factor_for(error_, order_), 0.1));
    }
    return error_ <= 1;
  }

  const Time& reached() const { return reached_; }
  const values& now() const { return differences_[0]; }
  const values& last_change() const { return differences_[1]; }
  const values& next() const { return next_; }
  Lanes error(std::size_t k) const {
    return correction_[k] * (real(1) / static_cast<real>(order_ + 1));
  }

  // How fast each component falls, in factors of e over `time`; negative if it does not do so
  // cleanly. Below its floor the steps no longer resolve a fall, so it keeps the rate that it had.
  const values& decay_rates(const Time& time) {
    const auto steps = static_cast<real>(time / absolute(h_));
    for (std::size_t k = 0; k < size_; ++k) {
      const Lanes here = differences_[0][k];
      const Lanes fall = if_less(here, real(0), differences_[1][k], -differences_[1][k]);
      const Lanes bend = order_ > 1 ? abs(differences_[2][k]) : Lanes(0);
      const Lanes measured = if_less(real(2) * bend, fall,
                                     steps * fall / (abs(here) + least_resolved<real>()), real(-1));
      rates_[k] = if_less(abs(here), floors[k], fmax(measured, rates_[k]), measured);
    }
    return rates_;
  }

  // After a kink the higher differences only mislead.
  void reject(double factor) {
    factor_ = factor;
    next_order_ =
        even_steps_ == 0 && factor < 0.3 ? (std::max<std::size_t>)(order_ - 1, 1) : order_;
    jacobian_age_ = jacobian_age_ == 0 ? 1 : jacobian_age_;
  }

  // What has decayed far below its floor at more than `vanishing_rate` is set to zero.
  void accept(double vanishing_rate) {
    for (std::size_t k = 0; k < size_; ++k) {
      const Lanes before = differences_[0][k];
      differences_[order_ + 2][k] = correction_[k] - differences_[order_ + 1][k];
      Lanes sum = differences_[order_ + 1][k] = correction_[k];
      for (std::size_t j = order_ + 1; j-- > 0;) {
        differences_[j][k] = sum = sum + differences_[j][k];
      }
      if (ODEINT_FUZZY_RARELY(any_less(abs(sum), floors[k]))) {
        drop_noise(k, before, static_cast<real>(vanishing_rate));
      }
    }
    beyond_ = (t_ - reached_) + (beyond_ + h_);
    t_ = reached_;
    ++jacobian_age_;
    if (++even_steps_ > order_) {
      choose_order();
    }
  }

  // Within the step last accepted.
  void state_at(const Time& t, values& x) const {
    x = differences_[0];
    const auto back = std::clamp(static_cast<real>((t - t_ - beyond_) / h_), real(-1), real(0));
    real weight = 1;
    for (std::size_t j = 1; j <= order_; ++j) {
      weight *= (back + static_cast<real>(j - 1)) / static_cast<real>(j);
      for (std::size_t k = 0; k < size_; ++k) {
        x[k] = x[k] + weight * differences_[j][k];
      }
    }
    for (std::size_t k = 0; k < size_; ++k) {
      const Lanes sign = if_less(differences_[0][k], real(0), real(-1), real(1));
      x[k] = if_less(abs(x[k]), floors[k], sign * fmax(sign * x[k], real(0)), x[k]);
    }
  }

private:
  static constexpr std::size_t highest = 5, never = 1000;
  // A Jacobian is renewed after so many steps, even if it has not failed.
  static constexpr std::size_t oldest = 60;

  static real harmonic(std::size_t order) {
    constexpr int sixtieths[] = {0, 60, 90, 110, 125, 137};
    return static_cast<real>(sixtieths[order]) / 60;
  }
  static double factor_for(double error, std::size_t order) {
    return 0.8 * std::pow(error + 1e-12, -1 / static_cast<double>(order + 1));
  }

  // NaN if a value is not finite.
  double norm(const values& v) const {
    Lanes most = 0;
    Lanes finite = 0;
    for (std::size_t k = 0; k < size_; ++k) {
      const Lanes own = abs(v[k]) * weights_[k];
      most = if_less(most, own, own, most);
      finite = finite + v[k] * real(0);
    }
    return static_cast<double>((most + finite).largest());
  }

  // What has decayed below its floor would ring about zero, and then underflow slowly. A search
  // would take the rest for a width.
  void drop_noise(std::size_t k, const Lanes& before, const real& vanishing_rate) {
    const Lanes now = differences_[0][k];
    const Lanes onward = if_less(before, real(0), -now, now);
    const Lanes least =
        if_less(rates_[k], vanishing_rate, least_resolved<real>(), epsilon<real>() * floors[k]);
    const Lanes limit = if_less(abs(before) + abs(now), floors[k],
                                if_less(real(0), abs(before), least, -floors[k]), -abs(now));
    for (values& row : differences_) {
      row[k] = if_less(onward, limit, real(0), row[k]);
    }
  }

  void choose_order() {
    factor_ = factor_for(error_, order_);
    for (const std::size_t other : {order_ - 1, order_ + 1}) {
      if (other >= 1 && other <= highest) {
        const double factor =
            factor_for(norm(differences_[other + 1]) / static_cast<double>(other + 1), other);
        next_order_ = factor > factor_ ? other : next_order_;
        factor_ = (std::max)(factor_, factor);
      }
    }
    // A small gain does not pay for new factors.
    factor_ = factor_ > 1 && factor_ < 1.15 ? 1 : (std::min)(factor_, 8.0);
  }

  // The differences of the same polynomial at another spacing.
  void respace(const Time& length) {
    const auto ratio = static_cast<real>(length / absolute(h_));
    even_steps_ = ratio != 1 || next_order_ != order_ ? 0 : even_steps_;
    order_ = next_order_;
    factor_ = 1;
    if (ratio == 1) {
      return;
    }
    h_ = h_ < 0 ? Time(-length) : length;
    // At first the weight of old difference j in the value i new steps back.
    real weights[highest + 1][highest + 1];
    for (std::size_t i = 0; i <= order_; ++i) {
      weights[i][0] = 1;
      for (std::size_t j = 1; j <= order_; ++j) {
        weights[i][j] = weights[i][j - 1] *
                        (static_cast<real>(j - 1) - ratio * static_cast<real>(i)) /
                        static_cast<real>(j);
      }
    }
    for (std::size_t pass = 1; pass <= order_; ++pass) {
      for (std::size_t i = order_; i >= pass; --i) {
        std::transform(weights[i - 1], weights[i - 1] + order_ + 1, weights[i], weights[i],
                       std::minus<>());
      }
    }
    for (std::size_t i = 1; i <= order_; ++i) {
      for (std::size_t k = 0; k < size_; ++k) {
        Lanes sum = 0;
        for (std::size_t j = i; j <= order_; ++j) {
          sum = sum + weights[i][j] * differences_[j][k];
        }
        differences_[i][k] = sum;
      }
    }
  }

  // At `next_`, whose slope is known. The nudges are uneven, or those of neighbours could cancel.
  bool renew_jacobian(const field& f) {
    using std::sqrt;
    values nudges(size_);
    for (std::size_t j = 0; j < size_; ++j) {
      const Lanes size = (sqrt(epsilon<real>()) * abs(next_[j]) + floors[j]) *
                         (1 + static_cast<real>(scramble(j) % 1024) / 1024);
      nudges[j] = (next_[j] + if_less(next_[j], real(0), -size, size)) - next_[j];
    }
    values moved = next_;
    const auto change_by = [&](const index_vector& columns) -> const values& {
      for (const std::size_t j : columns) {
        moved[j] = next_[j] + nudges[j];
      }
      f(moved, change_, reached_);
      for (const std::size_t j : columns) {
        moved[j] = next_[j];
      }
      for (std::size_t i = 0; i < size_; ++i) {
        change_[i] = change_[i] - slope_[i];
      }
      return change_;
    };
    jacobian_age_ = 0;
    factored_for_ = 0;
    is_too_dense_ = !matrix_.renew(change_by, nudges, most_work_);
    return !is_too_dense_;
  }

  // Newton's iteration, from the predictor.
  bool converges(const field& f) {
    const real c = static_cast<real>(h_) / harmonic(order_);
    std::array<real, highest + 1> shares{};
    for (std::size_t j = 1; j <= order_; ++j) {
      shares[j] = harmonic(j) / harmonic(order_);
    }
    for (std::size_t k = 0; k < size_; ++k) {
      Lanes rise = 0;
      Lanes past = 0;
      for (std::size_t j = order_; j > 0; --j) {
        rise = rise + differences_[j][k];
        past = past + shares[j] * differences_[j][k];
      }
      next_[k] = differences_[0][k] + rise;
      past_[k] = past;
      correction_[k] = 0;
    }
    double last = 0;
    for (int round = 0; round < 4; ++round) {
      f(next_, slope_, reached_);
      if (round == 0 && jacobian_age_ >= oldest && !renew_jacobian(f)) {
        return false;
      }
      if (c != factored_for_) {
        matrix_.factor(factored_for_ = c);
        contraction_ = 1;
      }
      // A Jacobian from a stiffer time makes the changes small while the residual stays, or grows
      // from one step to the next.
      Lanes excess = 0;
      for (std::size_t k = 0; k < size_; ++k) {
        change_[k] = c * slope_[k] - past_[k] - correction_[k];
        const Lanes size = abs(change_[k]);
        excess =
            if_less(real(round == 0 ? 4 : 0.3) * (residual_[k] + units[k]), size, size, excess);
        residual_[k] = round == 0 ? size : residual_[k];
      }
      const bool is_stuck = any_less(Lanes(0), excess);
      matrix_.solve(change_);
      for (std::size_t k = 0; k < size_; ++k) {
        next_[k] = next_[k] + change_[k];
        correction_[k] = correction_[k] + change_[k];
      }
      const double now = norm(change_);
      if (round == 0 && !is_stuck && contraction_ < 0.1 && now * contraction_ < 0.1 &&
          ++unchecked_ < 6) {
        return true;
      }
      if (round > 0 && now < 0.3 && (now < last / 2 || now < 0.01)) {
        contraction_ = 2 * now / (last + 0.1);
        unchecked_ = 0;
        return jacobian_age_ == 0 || !is_stuck;
      }
      if (!is_finite(now) || (round > 0 && now > last / 2)) {
        break;
      }
      last = now;
    }
    return false;
  }

  std::size_t size_ = 0, order_ = 1, next_order_ = 1, even_steps_ = 0, jacobian_age_ = never;
  // The run stands at t_ + beyond_, so that steps may be shorter than a Time resolves.
  Time t_ = 0, beyond_ = 0, h_ = 0, reached_ = 0;
  // Of the iteration, when it was last measured so many steps ago.
  double contraction_ = 1;
  std::size_t unchecked_ = 0;
  double factor_ = 1, error_ = 0, most_work_ = 0;
  bool is_too_dense_ = false;
  real factored_for_ = 0;
  std::array<values, highest + 3> differences_;
  values next_, correction_, past_, slope_, change_, residual_, weights_, rates_;
  lane_matrix<Lanes> matrix_;
};

} // namespace odeint_fuzzy::detail
