#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/adapter/detail/passes.hpp>
#include <odeint_fuzzy/glm/detail/interpolation.hpp>
#include <odeint_fuzzy/state/detail/gap_watch.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/adams_corrector.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/method.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/step_control.hpp>
#include <odeint_fuzzy/stepper/detail/run/buffer_set.hpp>
#include <odeint_fuzzy/stepper/detail/run/clock.hpp>
#include <odeint_fuzzy/stepper/detail/run/node_spacing.hpp>

namespace odeint_fuzzy::detail {

// Adams methods of any order on the derivatives at unevenly spaced past steps. At order k it
// predicts with k of them, evaluates, and corrects to order k + 1. The derivatives are kept as they
// came, so a change of step or order costs O(k^2) scalar work and moves no data.
template <class State, class Value, class Time, class Operations>
class adams_history {
  using real = real_t<State>;
  using number = std::conditional_t<std::is_same_v<Value, float>, double, Value>;
  static constexpr std::size_t max_nodes = max_adaptive_order + 1;
  using weights = std::array<number, max_nodes>;

  // `other` is the trial state, and after accept() the one before the step.
  enum place : std::size_t { current, other, fresh, past };

public:
  static constexpr std::size_t buffer_count = past + max_adaptive_order;

  bool has_state() const { return buffers_.size() > 0; }
  State& state() { return buffers_[current]; }
  const State& state() const { return buffers_[current]; }
  State& trial() { return buffers_[other]; }
  const State& previous() const { return buffers_[other]; }
  // Where the derivative at trial() goes, or that at state() if awaits_derivative().
  State& fresh_derivative() { return buffers_[fresh]; }
  const State& newest_derivative() const { return buffers_[past]; }
  const State& older_derivative() const { return buffers_[known_ > 1 ? past + 1 : past]; }
  bool awaits_derivative() const { return awaits_node_ && !has_derivative_; }

  // Starts from x alone, which may be state().
  void begin(const State& x) {
    if (has_state() && same_shape(state(), x)) {
      state() = x;
    } else {
      buffers_ = buffer_set<State, buffer_count>(std::vector<State>(buffer_count, x));
    }
    spacing_ = {};
    known_ = 0;
    awaits_node_ = true;
    has_derivative_ = false;
  }

  // Makes the derivative at state() the newest node. Until then, the last step can be interpolated.
  void add_node() {
    if (!std::exchange(awaits_node_, false)) {
      return;
    }
    const bool replaces_newest = known_ > 0 && spacing_.is_short(dt_);
    if (known_ > 0) {
      spacing_.advance(dt_);
    }
    if (replaces_newest) {
      buffers_.swap(fresh, past);
    } else {
      buffers_.rotate_from(fresh);
      known_ = (std::min)(known_ + 1, max_adaptive_order);
    }
  }

  // Sets trial() to the prediction for a step of dt.
  template <class Algebra>
  void predict(Algebra& algebra, const Time& dt, std::size_t order) {
    dt_ = dt;
    order_ = (std::min)(order, known_);
    nodes_ = spacing_.template nodes<number>(dt);
    moments_ = newton_moments(nodes_, (std::min)(order_ + 2, max_nodes), unit_integral<number>);
    const weights w = weights_from(nodes_, order_, moments_);
    const auto h = static_cast<number>(dt);
    with_terms<max_adaptive_order>(order_, [&](auto... j) {
      for_each(algebra, scale_sum<Operations>(static_cast<real>(h * w[j])..., real(1)), trial(),
               term(past, j, order_)..., std::as_const(state()));
    });
  }

  // Corrects trial(), and estimates the predictor's error at this order and the two beside it.
  template <class Algebra>
  error_estimates correct(Algebra& algebra, const error_tolerance<real>& tolerance) {
    const std::size_t count = (std::min)({order_ + 1, known_, max_adaptive_order});
    const auto factors = error_weights(count);
    const auto none = [] { return running_max(!is_serial<Algebra>); };
    std::array<running_max, 3> errors{none(), none(), none()};
    with_terms<max_adaptive_order>(count, [&](auto... j) {
      // Only a serial pass can count the components.
      std::size_t k = 0;
      const auto kernel = [&](auto& next, const auto& old, const auto&... derivatives) {
        const adams_corrector<real, j...> corrector{
            factors, tolerance.absolutes != nullptr ? tolerance.absolutes[k++] : tolerance.absolute,
            tolerance.relative};
        const auto correct_it = [&] { corrector(errors, next, old, derivatives...); };
        if (!tolerance.gaps) {
          return correct_it();
        }
        const auto predicted = next;
        correct_it();
        include_gap_error(old, predicted, next, *tolerance.gaps, errors);
      };
      const auto pass = [&](auto& by) {
        for_each(by, kernel, trial(), std::as_const(state()), term(fresh, 0, 1),
                 term(past, j, count)...);
      };
      if constexpr (!is_serial<Algebra>) {
        if (fuzzy_algebra serial; tolerance.absolutes != nullptr) {
          return pass(serial);
        }
      }
      pass(algebra);
    });
    constexpr double unknown = std::numeric_limits<double>::infinity();
    return {order_, order_ > 1 ? errors[0].over(state()) : unknown, errors[1].over(state()),
            count > order_ ? errors[2].over(state()) : unknown};
  }

  void accept() {
    buffers_.swap(current, other);
    awaits_node_ = has_derivative_ = true;
  }

  void keep_interpolant() {
    buffers_[fresh] = state();
    has_derivative_ = false;
  }

  // Back to the state before the accepted step. Only begin() may follow.
  void take_back() { buffers_.swap(current, other); }

  // The corrector's polynomial at distance s from the start of the step just accepted: the
  // predictor's, and that share of the correction which the next Newton polynomial has by then.
  template <class Algebra>
  void interpolate(Algebra& algebra, const Time& s, State& out) const {
    const number fraction = static_cast<number>(s) / static_cast<number>(dt_);
    number power = 1;
    weights moments = newton_moments(nodes_, order_ + 1, [&](std::size_t m) -> number {
      return (power *= fraction) * unit_integral<number>(m);
    });
    const number share = moments[order_] / moments_[order_];
    for (std::size_t j = 0; j < order_; ++j) {
      moments[j] = static_cast<number>(dt_) * (moments[j] - share * moments_[j]);
    }
    const weights w = weights_from(nodes_, order_, moments);
    with_terms<max_adaptive_order>(order_, [&](auto... j) {
      const auto formula = [&](auto constant, const auto& from, const auto& to,
                               const auto&... slopes) {
        return std::decay_t<decltype(from)>(
            ((constant(ODEINT_FUZZY_EMPTY_SUM) + constant(share) * (to - from)) + ... +
             (constant(w[j]) * slopes)) +
            from);
      };
      for_each(
          algebra, [&](auto& u, const auto&... terms) { assign_ends(u, formula, terms...); }, out,
          previous(), buffers_[has_derivative_ ? current : fresh], term(past, j, order_)...);
    });
  }

private:
  // Calls use(0, 1, ...) with at least `count` indices, as constants. Sums come in four lengths, to
  // keep the code small; a term beyond `count` has no weight.
  template <std::size_t Most, class Use>
  static void with_terms(std::size_t count, Use use) {
    if constexpr (Most > 4) {
      if (count <= Most - 3) {
        return with_terms<Most - 3>(count, use);
      }
    }
    spread(use, std::make_index_sequence<Most>{});
  }
  template <class Use, std::size_t... Index>
  static void spread(Use use, std::index_sequence<Index...> /*indices*/) {
    use(std::integral_constant<std::size_t, Index>{}...);
  }
  const State& term(std::size_t first, std::size_t j, std::size_t count) const {
    return buffers_[first + (j < count ? j : 0)];
  }

  // The corrector on q + 1 nodes less the predictor on q is a multiple of their divided difference.
  // Rows are q = order - 1, order and order + 1; columns, the past derivatives, then the new.
  adams_error_weights<real> error_weights(std::size_t count) const {
    adams_error_weights<real> result{};
    weights products;
    number of_fresh = 1;
    for (std::size_t q = 1; q <= count; ++q) {
      const number& added = nodes_[q - 1];
      number own = added - 1;
      for (std::size_t j = 0; j + 1 < q; ++j) {
        const number distance = nodes_[j] - added;
        products[j] *= distance;
        own *= -distance;
      }
      products[q - 1] = own;
      of_fresh *= 1 - added;
      if (q + 1 >= order_) {
        const number scale = static_cast<number>(dt_) * moments_[q];
        auto& row = result[q + 1 - order_];
        for (std::size_t j = 0; j < q; ++j) {
          row[j] = static_cast<real>(scale / products[j]);
        }
        row.back() = static_cast<real>(scale / of_fresh);
      }
    }
    return result;
  }

  template <class Component>
  static void include_gap_error(const Component& old, const Component& predicted,
                                const Component& corrected, const gap_accuracy<real>& wanted,
                                std::array<running_max, 3>& errors) {
    if constexpr (is_number<Component>) {
      const real error = wanted.error_of(old, predicted, corrected);
      for (running_max& at_an_order : errors) {
        at_an_order.include(error);
      }
    }
  }

  buffer_set<State, buffer_count> buffers_;
  node_spacing<Time, max_nodes> spacing_;
  std::size_t known_ = 0;
  // Whether state() has yet to become a node, and whether place `fresh` holds its derivative.
  bool awaits_node_ = true, has_derivative_ = false;
  // Of the step last tried. Nodes are in units of dt_.
  Time dt_ = 0;
  std::size_t order_ = 1;
  weights nodes_{}, moments_{};
};

} // namespace odeint_fuzzy::detail
