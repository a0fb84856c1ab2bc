#pragma once

#include <algorithm>
#include <atomic>
#include <boost/numeric/odeint/algebra/range_algebra.hpp>
#include <cstddef>
#include <exception>
#include <type_traits>
#include <vector>

namespace odeint_fuzzy::detail {

// Calls work(first, last) on parts of [0, count), in parallel if the Algebra is. An exception must
// not leave an OpenMP loop, so the first one waits for the end.
template <class Algebra, class Work>
void share_out(Algebra& algebra, std::size_t count, Work work) {
  struct task {
    std::size_t first, last;
    std::exception_ptr error;
  };
  constexpr bool is_alone = std::is_same_v<Algebra, boost::numeric::odeint::range_algebra>;
  std::vector<task> tasks((std::min<std::size_t>)(count, is_alone ? 1 : 64));
  for (std::size_t k = 0; k < tasks.size(); ++k) {
    tasks[k].first = count * k / tasks.size();
    tasks[k].last = count * (k + 1) / tasks.size();
  }
  std::atomic<std::size_t> failed_at{count};
  algebra.for_each1(tasks, [&](task& own) {
    try {
      if (own.first < failed_at) {
        work(own.first, own.last);
      }
    } catch (...) {
      own.error = std::current_exception();
      failed_at = own.first;
    }
  });
  for (const task& done : tasks) {
    if (done.error) {
      std::rethrow_exception(done.error);
    }
  }
}

// Those who share the trajectories: the threads of an algebra. external/mpi.hpp adds ranks.
template <class Workers>
struct team {
  static constexpr bool shares_memory = true;

  static bool shows_progress(const Workers& /*workers*/) { return true; }

  // rows_of(task) are the first and last of the values that it writes.
  template <class Work, class RowsOf>
  static void share(Workers& workers, std::size_t tasks, Work work, RowsOf /*rows_of*/) {
    share_out(workers, tasks, work);
  }
};

} // namespace odeint_fuzzy::detail
