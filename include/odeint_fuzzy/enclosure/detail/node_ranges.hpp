#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/taylor_series.hpp>

// The ranges of a tape's nodes where they need not be smooth. Each is that on the part of its
// argument that lies in the domain: a solution that exists stays there. An end may be infinite.
namespace odeint_fuzzy::detail::proof {

inline interval continuous_range(primitive function, const interval& x) {
  if (function == primitive::exp && x.lower() == -HUGE_VAL) {
    return either(0, exp_of(x.upper()));
  }
  if (!is_bounded(x) || !zero_in(x) ||
      (function != primitive::sqrt && function != primitive::log)) {
    return range_of(function, x);
  }
  const double upper = range_of(function, (std::max)(x.upper(), tiny)).upper();
  if (function == primitive::sqrt) {
    return {0, upper};
  }
  return {-std::numeric_limits<double>::infinity(), upper};
}

// A whole exponent takes a negative base too.
inline interval power_range(const interval& base, const interval& exponent,
                            const interval& if_positive) {
  if (base.lower() >= 0 || std::floor(exponent.upper()) < exponent.lower()) {
    return if_positive;
  }
  const interval size =
      continuous_range(primitive::exp, exponent * continuous_range(primitive::log, abs(base)));
  return either(-size, size);
}

struct rough_arithmetic : interval_arithmetic {
  // Otherwise each argument must be proved to lie in its domain.
  bool trusts_domains = true;

  void apply(interval& out, primitive function, const interval& a) const {
    out = trusts_domains ? continuous_range(function, a) : range_of(function, a);
  }
  static void choose(interval& out, operation does, const interval& a, const interval& b,
                     const interval& test) {
    out = does == operation::power ? power_range(test, b, a) : (boost::numeric::max)(a, b);
  }
};

template <>
inline constexpr bool is_rough<rough_arithmetic> = true;

// The nodes on which these depend, in order, but for the inputs. Those that only a function's
// derivative needs are left out, as they may be unbounded.
inline std::vector<std::size_t> nodes_behind(const tape& system,
                                             const std::vector<std::size_t>& results) {
  std::vector<bool> is_needed(system.nodes.size());
  for (const std::size_t i : results) {
    is_needed[i] = true;
  }
  std::vector<std::size_t> nodes;
  for (std::size_t i = is_needed.size(); i-- > 0;) {
    if (const node& own = system.nodes[i]; is_needed[i] && own.does != operation::input) {
      nodes.push_back(i);
      is_needed[own.a] = is_needed[own.test] = true;
      is_needed[own.b] = is_needed[own.b] || own.does != operation::function;
    }
  }
  std::reverse(nodes.begin(), nodes.end());
  return nodes;
}

template <class Series = taylor_series<rough_arithmetic>>
class node_ranges {
public:
  explicit node_ranges(bool trusts_domains = true) {
    series_.arithmetic.trusts_domains = trusts_domains;
  }

  // Makes room for a tape, and sets its first nodes.
  void set_inputs(const tape& system, const std::vector<interval>& box) {
    series_.lay_out(system, 0);
    for (std::size_t i = 0; i < box.size(); ++i) {
      series_.at(i, 0) = box[i];
    }
  }
  // Throws unproved.
  void evaluate(const tape& system, const std::vector<std::size_t>& nodes, const interval& t) {
    series_.evaluate(system, nodes, t);
  }
  interval& operator[](std::size_t i) { return series_.at(i, 0); }

  // Those of the derivatives, or of an edit's results.
  std::vector<interval> results(const tape& system, const std::vector<interval>& box,
                                const interval& t) {
    set_inputs(system, box);
    evaluate(system, nodes_behind(system, system.derivatives), t);
    std::vector<interval> found;
    for (const std::size_t i : system.derivatives) {
      found.push_back((*this)[i]);
    }
    return found;
  }

private:
  Series series_;
};

} // namespace odeint_fuzzy::detail::proof
