#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/quadratic_model.hpp>
#include <odeint_fuzzy/extension/detail/search/spot.hpp>
#include <odeint_fuzzy/extension/detail/search/tuning.hpp>
#include <odeint_fuzzy/number/detail/sorting.hpp>

namespace odeint_fuzzy::detail {

// Fills in the cross terms of a model whose diagonal is known. Each that is measured costs a
// trajectory. So those known from nearby are kept, only the rows of the most curved axes are
// measured, and the rest follow from the first row. That is exact in a narrow valley, such as the
// phase of an oscillation makes.
template <class Model>
class cross_terms {
public:
  using pair = std::pair<std::size_t, std::size_t>;

  // Of the model's axes, the greater first.
  const std::vector<pair>& to_measure() const { return to_measure_; }
  bool are_carried() const { return carried_ > 0; }
  bool are_guessed() const { return !guessed_.empty(); }
  void measure_more_rows() { rows_ *= 2; }

  // `axes` are the inputs for which those of the model stand, in rising order.
  void begin(Model& model, const std::vector<std::size_t>& axes, const couplings* known) {
    to_measure_.clear();
    guessed_.clear();
    carried_ = 0;
    if (axes.size() < 2 || axes.size() > tuning::most_coupled_axes) {
      return;
    }
    order_.resize(axes.size());
    std::iota(order_.rbegin(), order_.rend(), std::size_t{0});
    sort_by(order_, [&](std::size_t a) { return sort_key(0, -std::abs(model.hessian(a, a))); });
    for (std::size_t row = 0; row < axes.size(); ++row) {
      for (std::size_t other = row + 1; other < axes.size(); ++other) {
        const auto [b, a] = std::minmax(order_[row], order_[other]);
        const auto coupling = known != nullptr ? known->between(axes[a], axes[b]) : std::nullopt;
        if (coupling) {
          set(model, {a, b}, *coupling * scale(model, a, b));
          ++carried_;
        } else {
          (row < rows_ ? to_measure_ : guessed_).emplace_back(a, b);
        }
      }
    }
  }

  static void set(Model& model, const pair& term, double value) {
    model.hessian(term.first, term.second) = model.hessian(term.second, term.first) = value;
  }

  // Once those to measure are set. Returns what is worth keeping.
  std::shared_ptr<const couplings> finish(Model& model, const std::vector<std::size_t>& axes,
                                          std::shared_ptr<const couplings> known) const {
    constexpr float unknown = std::numeric_limits<float>::quiet_NaN();
    if (!to_measure_.empty()) {
      couplings made{axes, {}};
      for (std::size_t a = 0; a < axes.size(); ++a) {
        for (std::size_t b = 0; b < a; ++b) {
          // Far beyond its diagonal terms, a cross term does not scale with them.
          const double unit = scale(model, a, b);
          const bool scales = std::abs(model.hessian(a, b)) < 4 * std::abs(unit);
          made.values.push_back(scales ? static_cast<float>(model.hessian(a, b) / unit) : unknown);
        }
      }
      for (const auto& [a, b] : guessed_) {
        made.values[a * (a - 1) / 2 + b] = unknown;
      }
      known = std::make_shared<const couplings>(std::move(made));
    }
    for (const auto& [a, b] : guessed_) {
      const std::size_t pivot = order_.front();
      const double most = std::abs(scale(model, a, b));
      const double product = model.hessian(a, pivot) * model.hessian(b, pivot);
      set(model, {a, b},
          most > 0 ? std::clamp(product / model.hessian(pivot, pivot), -most, most) : 0);
    }
    return known;
  }

private:
  static double scale(Model& model, std::size_t a, std::size_t b) {
    return std::copysign(std::sqrt(std::abs(model.hessian(a, a) * model.hessian(b, b))),
                         model.hessian(a, a) + model.hessian(b, b));
  }

  std::size_t rows_ = tuning::measured_rows, carried_ = 0;
  std::vector<std::size_t> order_;
  std::vector<pair> to_measure_, guessed_;
};

} // namespace odeint_fuzzy::detail
