#pragma once

#include <cstddef>
#include <functional>

#include <odeint_fuzzy/extension/detail/questions/watches.hpp>

namespace odeint_fuzzy::detail {

// What is to be measured along each trajectory of a run whose whole span is known.
template <class T, class Time>
struct question {
  // Takes a cohort along the run, until this watch has ended.
  using journey = std::function<void(step_watch<T, Time>&)>;

  std::size_t outputs, quantities;
  // How far it looks, and the longest step.
  Time end, step;
  // It looks at all the times of a window, and not at single ones.
  bool has_window;
  // Writes the values of each row's span, from place `first` on.
  std::function<void(const input_space<T>&, const cohort<T>&, const journey&, std::size_t first,
                     const flow_settings&)>
      measure;
};

} // namespace odeint_fuzzy::detail
