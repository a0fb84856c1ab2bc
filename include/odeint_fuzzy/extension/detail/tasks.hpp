#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <vector>

namespace odeint_fuzzy::detail {

// Calls work(first, last) on parts of [begin, end), in parallel if the Algebra is. An exception
// must not leave an OpenMP loop, so the first one waits for the end.
template <class Algebra, class Work>
void share_out(Algebra& algebra, std::size_t begin, std::size_t end, Work work) {
  struct task {
    std::size_t first, last;
    std::exception_ptr error;
  };
  const std::size_t count = (std::min<std::size_t>)(end - begin, 64);
  std::vector<task> tasks(count);
  for (std::size_t k = 0; k < count; ++k) {
    tasks[k].first = begin + (end - begin) * k / count;
    tasks[k].last = begin + (end - begin) * (k + 1) / count;
  }
  algebra.for_each1(tasks, [&](task& own) {
    try {
      work(own.first, own.last);
    } catch (...) {
      own.error = std::current_exception();
    }
  });
  for (const task& done : tasks) {
    if (done.error) {
      std::rethrow_exception(done.error);
    }
  }
}

} // namespace odeint_fuzzy::detail
