#pragma once

#include <cstddef>
#include <map>
#include <tuple>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/interval_functions.hpp>

namespace odeint_fuzzy::detail::proof {

enum class operation : unsigned char {
  // A component of the state, or a fuzzy parameter.
  input,
  time,
  // factor
  constant,
  // factor * a
  scale,
  add,
  subtract,
  multiply,
  // function(a), whose derivative is node b. That one may come later.
  function,
  // The larger of a and b, where node `test` is their difference. A series takes it as
  // factor * a + (1 - factor) * b + the node before it, once kinks::smooth has set those two.
  maximum,
  // Node `test` to the power b, which is a where that base is positive.
  power
};

struct node {
  operation does = operation::constant;
  std::size_t a = 0, b = 0, test = 0;
  interval factor = 0;
  primitive function = primitive::reciprocal;
  // Constant in time.
  bool is_steady = true;

  friend bool operator==(const node& x, const node& y) {
    return x.does == y.does && x.a == y.a && x.b == y.b && x.test == y.test &&
           equal(x.factor, y.factor) && x.function == y.function;
  }
};

// A right-hand side as a list of operations, which every arithmetic of the proof can run. Its first
// nodes are the components, and then the fuzzy parameters.
struct tape {
  std::vector<node> nodes;
  std::vector<std::size_t> derivatives;

  std::size_t components() const { return derivatives.size(); }

  friend bool operator==(const tape& x, const tape& y) {
    return x.nodes == y.nodes && x.derivatives == y.derivatives;
  }
};

// A model often writes one term into two derivatives, and each node costs at every step.
inline tape without_repeats(const tape& system) {
  tape shorter;
  std::vector<std::size_t> places;
  std::map<std::tuple<operation, primitive, std::size_t, std::size_t, double, double>, std::size_t>
      known;
  for (std::size_t i = 0; i < system.nodes.size(); ++i) {
    node own = system.nodes[i];
    const bool is_function = own.does == operation::function;
    if (i > 0) {
      own = {own.does,         places[own.a], is_function ? own.b : places[own.b],
             places[own.test], own.factor,    own.function,
             own.is_steady};
    }
    // A maximum and the node before it stay together, and two constants with a width may differ.
    const bool is_single =
        own.does == operation::input || own.does == operation::maximum || !is_bounded(own.factor) ||
        (own.does == operation::constant &&
         (!singleton(own.factor) ||
          (i + 1 < system.nodes.size() && system.nodes[i + 1].does == operation::maximum)));
    const std::size_t next = shorter.nodes.size();
    places.push_back(is_single
                         ? next
                         : known
                               .try_emplace({own.does, own.function, own.a, is_function ? 0 : own.b,
                                             own.factor.lower(), own.factor.upper()},
                                            next)
                               .first->second);
    if (places.back() == next) {
      shorter.nodes.push_back(own);
    }
  }
  for (node& each : shorter.nodes) {
    each.b = each.does == operation::function ? places[each.b] : each.b;
  }
  for (const std::size_t i : system.derivatives) {
    shorter.derivatives.push_back(places[i]);
  }
  return shorter;
}

// A span of time, and the right-hand sides that may hold in it. There is one, but for an instant in
// which rounding leaves a test on t open.
struct leg {
  double from, to;
  std::vector<tape> systems;
  // It takes no time, and its one tape gives the new state in the place of the derivatives.
  bool is_edit = false;
};

} // namespace odeint_fuzzy::detail::proof
