#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/tape.hpp>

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

// range(i) gives that of an operand. Throws unproved.
template <class Range>
interval node_range(const node& own, const interval& t, Range range) {
  switch (own.does) {
    case operation::time:
      return t;
    case operation::scale:
      return own.factor * range(own.a);
    case operation::add:
      return range(own.a) + range(own.b);
    case operation::subtract:
      return range(own.a) - range(own.b);
    case operation::multiply:
      return own.a == own.b ? square(range(own.a)) : range(own.a) * range(own.b);
    case operation::function:
      return continuous_range(own.function, range(own.a));
    case operation::choose: {
      const interval test = range(own.test);
      return test.lower() > 0   ? range(own.a)
             : test.upper() < 0 ? range(own.b)
                                : either(range(own.a), range(own.b));
    }
    case operation::power:
      return power_range(range(own.test), range(own.b), range(own.a));
    default:
      return own.factor;
  }
}

// The components' rates, where `values` are the ranges of the inputs. Throws unproved.
template <class Tape>
std::vector<interval> rates_on(const Tape& system, std::vector<interval> values,
                               const interval& t) {
  // Those that only a function's derivative needs may be unbounded.
  std::vector<bool> is_needed(system.nodes.size());
  for (const std::size_t i : system.derivatives) {
    is_needed[i] = true;
  }
  for (std::size_t i = is_needed.size(); i-- > 0;) {
    if (const node& own = system.nodes[i]; is_needed[i]) {
      is_needed[own.a] = is_needed[own.test] = true;
      is_needed[own.b] = is_needed[own.b] || own.does != operation::function;
    }
  }
  for (std::size_t i = values.size(); i < is_needed.size(); ++i) {
    values.push_back(is_needed[i]
                         ? node_range(system.nodes[i], t, [&](std::size_t j) { return values[j]; })
                         : interval());
  }
  std::vector<interval> rates;
  for (const std::size_t i : system.derivatives) {
    rates.push_back(values[i]);
  }
  return rates;
}

} // namespace odeint_fuzzy::detail::proof
