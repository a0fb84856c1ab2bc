#pragma once

#include <cstddef>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/taylor_series.hpp>

namespace odeint_fuzzy::detail::proof {

// Intervals, with what gradient_arithmetic needs of its base.
template <class Series = function_series<>>
struct differentiable_intervals : interval_arithmetic {
  static void set_zero(interval& out) { out = 0; }
  static interval constant(const interval& value) { return value; }
  static const interval& range(const interval& a) { return a; }
  void apply(interval& out, primitive function, const interval& a, bool is_derivative) {
    if (is_derivative) {
      series.expand(function, a, 1, 1);
    }
    out = is_derivative ? series[1] : range_of(function, a);
  }

  Series series;
};

// Values of a Base arithmetic with their derivatives: automatic differentiation in the forward
// mode. A base forms one sum at a time, so the terms wait for finish().
template <class Base = differentiable_intervals<>>
class gradient_arithmetic {
  using scalar = typename Base::value_type;

public:
  // The value, and then its derivatives.
  using value_type = std::vector<scalar>;

  Base base;
  std::size_t directions = 0;

  // Its derivative is 1 in that direction, if there is such a one.
  void set_input(value_type& out, const scalar& value, std::size_t direction) {
    out.resize(directions + 1);
    out[0] = value;
    for (std::size_t i = 0; i < directions; ++i) {
      i == direction ? void(out[1 + i] = base.constant(1)) : base.set_zero(out[1 + i]);
    }
  }

  void start(value_type& /*out*/) { terms_.clear(); }
  void add(value_type& /*out*/, const interval& weight) { terms_.push_back({weight}); }
  void add(value_type& /*out*/, const interval& weight, const value_type& a) {
    terms_.push_back({weight, &a});
  }
  void add(value_type& /*out*/, const interval& weight, const value_type& a, const value_type& b) {
    terms_.push_back({weight, &a, &b});
  }

  void finish(value_type& out) {
    out.resize(directions + 1);
    base.start(out[0]);
    for (const auto& [weight, a, b] : terms_) {
      a == nullptr   ? base.add(out[0], weight)
      : b == nullptr ? base.add(out[0], weight, (*a)[0])
                     : base.add(out[0], weight, (*a)[0], (*b)[0]);
    }
    base.finish(out[0]);
    for (std::size_t i = 1; i <= directions; ++i) {
      bool is_zero = true;
      const auto add = [&](const interval& weight, const scalar& slope, const auto&... value) {
        if (!base.is_zero(slope)) {
          base.add(out[i], weight, slope, value...);
          is_zero = false;
        }
      };
      base.start(out[i]);
      for (const auto& [weight, a, b] : terms_) {
        if (b != nullptr) {
          add(weight, (*a)[i], (*b)[0]);
          add(weight, (*b)[i], (*a)[0]);
        } else if (a != nullptr) {
          add(weight, (*a)[i]);
        }
      }
      is_zero ? base.set_zero(out[i]) : base.finish(out[i]);
    }
  }

  void apply(value_type& out, primitive function, const value_type& a) {
    out.resize(directions + 1);
    base.apply(out[0], function, a[0], false);
    base.apply(slope_, function, a[0], true);
    for (std::size_t i = 1; i <= directions; ++i) {
      if (base.is_zero(a[i])) {
        base.set_zero(out[i]);
      } else {
        base.start(out[i]);
        base.add(out[i], 1.0, a[i], slope_);
        base.finish(out[i]);
      }
    }
  }

private:
  struct product {
    interval weight;
    const value_type *a = nullptr, *b = nullptr;
  };

  std::vector<product> terms_;
  scalar slope_;
};

} // namespace odeint_fuzzy::detail::proof
