#pragma once

#include <cstddef>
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
  // a if node `test` is positive, b if it is negative.
  choose,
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

// A span of time, and the right-hand sides that may hold in it. There is one, but for an instant in
// which rounding leaves a test on t open.
struct leg {
  double from, to;
  std::vector<tape> systems;
  // It takes no time, and its one tape gives the new state in the place of the derivatives.
  bool is_edit = false;
};

} // namespace odeint_fuzzy::detail::proof
