#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/term.hpp>

namespace odeint_fuzzy::detail::proof {

template <class Arithmetic>
inline constexpr bool is_rough = false;

// The Taylor coefficients in time of every node of a tape, by Moore's recurrences (Interval
// Analysis, 1966). Order p costs O(p^2) products a node.
//
// An Arithmetic has a value_type. It forms a value by start(out), any number of
// add(out, weight[, a[, b]]) and finish(out), or by apply(out, primitive, a). One that is_rough
// has ranges alone, also of a maximum and of a power.
template <class Arithmetic>
class taylor_series {
public:
  using value = typename Arithmetic::value_type;

  Arithmetic arithmetic;

  // Coefficient k of a node.
  value& at(std::size_t index, std::size_t k) { return rows_[k][index]; }
  const value& at(std::size_t index, std::size_t k) const { return rows_[k][index]; }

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

  // The values alone, of these nodes in turn.
  void evaluate(const tape& system, const std::vector<std::size_t>& nodes, const interval& t) {
    for (const std::size_t i : nodes) {
      form(system, i, 0, t);
    }
  }

  // The values of all.
  void evaluate(const tape& system, const interval& t) {
    for (std::size_t i = 0; i < system.nodes.size(); ++i) {
      if (system.nodes[i].does != operation::input) {
        form(system, i, 0, t);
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
    if constexpr (is_rough<Arithmetic>) {
      if (own.does == operation::maximum || own.does == operation::power) {
        return arithmetic.choose(out, own.does, at(own.a, 0), at(own.b, 0), at(own.test, 0));
      }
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
      case operation::maximum:
        if (equal(own.factor, interval(0)) || equal(own.factor, interval(1))) {
          add(system, out, 1.0, own.factor.lower() == 1 ? own.a : own.b, k);
        } else {
          add(system, out, own.factor, own.a, k);
          add(system, out, 1.0 - own.factor, own.b, k);
        }
        add(system, out, 1.0, i - 1, k);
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

// What is exact, as adding to zero is, is not padded.
struct interval_arithmetic {
  using value_type = interval;

  static bool is_zero(const interval& a) { return a.lower() == 0 && a.upper() == 0; }
  static void start(interval& out) { out = 0; }
  static void add(interval& out, const interval& weight) {
    out = is_zero(out) ? weight : out + weight;
  }
  static void add(interval& out, const interval& weight, const interval& a) {
    add(out, weight.lower() == 1 && weight.upper() == 1 ? a : weight * a);
  }
  static void add(interval& out, const interval& weight, const interval& a, const interval& b) {
    add(out, weight, &a == &b ? square(a) : a * b);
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

} // namespace odeint_fuzzy::detail::proof
