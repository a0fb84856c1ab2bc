#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/term.hpp>

namespace odeint_fuzzy::detail::proof {

// The Taylor coefficients in time of every node of a tape, by Moore's recurrences (Interval
// Analysis, 1966). Order p costs O(p^2) products a node.
//
// An Arithmetic has a value_type and range(value). It forms a value by start(out), any number of
// add(out, weight[, a[, b]]) and finish(out), or by apply(out, primitive, a).
template <class Arithmetic>
class taylor_series {
public:
  using value = typename Arithmetic::value_type;

  Arithmetic arithmetic;

  // Coefficient k of a node.
  value& at(std::size_t index, std::size_t k) { return rows_[k][index]; }

  // To be followed by setting at(i, 0) for the inputs.
  void lay_out(const tape& system, std::size_t order) {
    rows_.resize((std::max)(rows_.size(), order + 1));
    for (std::vector<value>& row : rows_) {
      row.resize(system.nodes.size());
    }
  }

  // The solution's series in s, where the time is t + unit * s.
  void expand(const tape& system, const interval& t, const interval& unit, std::size_t order) {
    for (std::size_t k = 0; k < order; ++k) {
      for (std::size_t i = 0; i < system.nodes.size(); ++i) {
        if (system.nodes[i].does != operation::input && (k == 0 || !system.nodes[i].is_steady)) {
          form(system, i, k, k == 0 ? t : k == 1 ? unit : interval(0));
        }
      }
      for (std::size_t i = 0; i < system.components(); ++i) {
        arithmetic.start(at(i, k + 1));
        add(system, at(i, k + 1), unit / static_cast<double>(k + 1), system.derivatives[i], k);
        arithmetic.finish(at(i, k + 1));
      }
    }
  }

  // A component's Taylor polynomial at s.
  void sum(value& out, std::size_t i, const interval& s, std::size_t order) {
    arithmetic.start(out);
    interval power = 1;
    for (std::size_t k = 0; k <= order; ++k, power *= s) {
      arithmetic.add(out, power, at(i, k));
    }
    arithmetic.finish(out);
  }

private:
  void add(const tape& system, value& out, const interval& weight, std::size_t a, std::size_t k) {
    if (k == 0 || !system.nodes[a].is_steady) {
      arithmetic.add(out, weight, at(a, k));
    }
  }

  void form(const tape& system, std::size_t i, std::size_t k, const interval& of_time) {
    const node& own = system.nodes[i];
    value& out = at(i, k);
    if (own.does == operation::function && k == 0) {
      return arithmetic.apply(out, own.function, at(own.a, 0));
    }
    arithmetic.start(out);
    switch (own.does) {
      case operation::input:
        break;
      case operation::time:
      case operation::constant:
        arithmetic.add(out, own.does == operation::time ? of_time : own.factor);
        break;
      case operation::scale:
        add(system, out, own.factor, own.a, k);
        break;
      case operation::power:
        add(system, out, 1.0, own.a, k);
        break;
      case operation::add:
      case operation::subtract:
        add(system, out, 1.0, own.a, k);
        add(system, out, own.does == operation::add ? 1.0 : -1.0, own.b, k);
        break;
      case operation::multiply:
        convolve(system, out, own, k);
        break;
      case operation::function:
        // From y' = f'(a) a'.
        for (std::size_t j = 1; j <= k; ++j) {
          arithmetic.add(out, interval(static_cast<double>(j)) / static_cast<double>(k),
                         at(own.a, j), at(own.b, k - j));
        }
        break;
      case operation::choose: {
        const interval test = arithmetic.range(at(own.test, 0));
        if (!(test.lower() > 0 || test.upper() < 0)) {
          throw unproved{"abs, min or max may be at its kink", test};
        }
        add(system, out, 1.0, test.lower() > 0 ? own.a : own.b, k);
      }
    }
    arithmetic.finish(out);
  }

  void convolve(const tape& system, value& out, const node& product, std::size_t k) {
    const bool is_square = product.a == product.b;
    const std::size_t last = system.nodes[product.a].is_steady ? 0 : is_square ? k / 2 : k;
    for (std::size_t j = system.nodes[product.b].is_steady ? k : 0; j <= last; ++j) {
      arithmetic.add(out, is_square && 2 * j < k ? 2.0 : 1.0, at(product.a, j),
                     at(product.b, k - j));
    }
  }

  std::vector<std::vector<value>> rows_;
};

struct interval_arithmetic {
  using value_type = interval;

  static const interval& range(const interval& a) { return a; }
  static void start(interval& out) { out = 0; }
  static void add(interval& out, const interval& weight) { out += weight; }
  static void add(interval& out, const interval& weight, const interval& a) { out += weight * a; }
  static void add(interval& out, const interval& weight, const interval& a, const interval& b) {
    out += weight * (&a == &b ? square(a) : a * b);
  }
  static void finish(interval& /*out*/) {}
  static void apply(interval& out, primitive function, const interval& a) {
    out = range_of(function, a);
  }
};

// A function's own Taylor coefficients: its series along x' = 1.
template <class Arithmetic = interval_arithmetic>
class function_series {
public:
  // The coefficients up to this order of f(x + unit * s).
  void expand(primitive function, const interval& x, double unit, std::size_t order) {
    tape& system = tapes_[static_cast<std::size_t>(function)];
    if (system.nodes.empty()) {
      term::apply(function, term::variable(system, operation::time, false));
    }
    series_.lay_out(system, order + 1);
    series_.expand(system, x, unit, order + 1);
  }

  interval operator[](std::size_t k) { return series_.at(1, k); }

private:
  tape tapes_[static_cast<std::size_t>(primitive::erf) + 1];
  taylor_series<Arithmetic> series_;
};

// Intervals with their derivatives by the state: automatic differentiation in the forward mode.
template <class Series = function_series<>>
class gradient_arithmetic {
public:
  // The value, and then its derivatives.
  using value_type = std::vector<interval>;

  std::size_t components = 0;

  static const interval& range(const value_type& a) { return a[0]; }
  // Input i, which is a parameter from `components` on.
  value_type input(std::size_t i, const interval& value) const {
    value_type made(components + 1, 0);
    made[0] = value;
    if (i < components) {
      made[1 + i] = 1;
    }
    return made;
  }
  void start(value_type& out) const { out.assign(components + 1, 0); }
  static void add(value_type& out, const interval& weight) { out[0] += weight; }
  static void add(value_type& out, const interval& weight, const value_type& a) {
    out[0] += weight * a[0];
    add_gradient(out, weight, a);
  }
  static void add(value_type& out, const interval& weight, const value_type& a,
                  const value_type& b) {
    interval_arithmetic::add(out[0], weight, a[0], b[0]);
    add_gradient(out, weight * a[0], b);
    add_gradient(out, weight * b[0], a);
  }
  static void finish(value_type& /*out*/) {}
  void apply(value_type& out, primitive function, const value_type& a) {
    series_.expand(function, a[0], 1, 1);
    start(out);
    out[0] = series_[0];
    add_gradient(out, series_[1], a);
  }

private:
  static void add_gradient(value_type& out, const interval& weight, const value_type& a) {
    for (std::size_t i = 1; i < out.size(); ++i) {
      if (a[i].lower() != 0 || a[i].upper() != 0) {
        out[i] += weight * a[i];
      }
    }
  }

  Series series_;
};

} // namespace odeint_fuzzy::detail::proof
