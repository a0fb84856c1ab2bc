#pragma once

#include <vector>

namespace odeint_fuzzy {

/// The crisp inputs of one trajectory: the components at the start of the run, and the parameters
/// in their order, with containers written out.
template <class T>
struct crisp_inputs {
  std::vector<T> start, parameters;
};

/// The inputs that attain the two ends of a cut.
template <class T>
struct cut_witness {
  crisp_inputs<T> lower, upper;
};

/// The largest value of a quantity along each trajectory, and the time at which it comes.
template <class Number>
struct fuzzy_peak {
  Number value, time;
  /// Of the support of `value`.
  cut_witness<typename Number::value_type> witness;
};

} // namespace odeint_fuzzy
