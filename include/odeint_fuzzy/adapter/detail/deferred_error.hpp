#pragma once

#include <atomic>
#include <exception>

namespace odeint_fuzzy::detail {

// An exception that leaves an OpenMP loop ends the program. This calls pass(guarded), where
// `guarded` is the operation made safe for such a loop, and throws the first error afterwards.
template <class Operation, class Pass>
void defer_errors(Operation& operation, Pass pass) {
  std::atomic<bool> failed{false};
  std::exception_ptr first;
  pass([&](auto&... operands) {
    try {
      operation(operands...);
    } catch (...) {
      if (!failed.exchange(true)) {
        first = std::current_exception();
      }
    }
  });
  if (first) {
    std::rethrow_exception(first);
  }
}

} // namespace odeint_fuzzy::detail
