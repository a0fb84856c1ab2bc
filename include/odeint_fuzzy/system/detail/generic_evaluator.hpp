#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/system/detail/race.hpp>
#include <odeint_fuzzy/system/detail/slicer.hpp>

namespace odeint_fuzzy::detail {

// Evaluates a generic system on slices or on whole numbers, whichever is faster. Under a parallel
// Algebra the threads share the slices.
template <class State>
class generic_evaluator {
public:
  template <class Algebra, class System, class Time>
  void operator()(race& ways, Algebra& algebra, const System& system, const State& x, State& dxdt,
                  const Time& t) {
    const bool is_done = ways.take_turns<1>([&](bool slices, std::size_t& turns) {
      --turns;
      if (!slices || !slicer<State>::serves(system, x)) {
        system(x, dxdt, t);
        return true;
      }
      try {
        on_slices(algebra, system, x, dxdt, t);
        return true;
      } catch (...) {
        return false;
      }
    });
    if (!is_done) {
      // An error knows its level only on whole numbers.
      system(x, dxdt, t);
      ways.withdraw_slices();
    }
  }

private:
  struct task {
    slicer<State> slices;
    std::size_t first = 0, last = 0;
  };

  template <class Algebra, class System, class Time>
  void on_slices(Algebra& algebra, const System& system, const State& x, State& dxdt,
                 const Time& t) {
    if (!same_shape(x, std::as_const(dxdt))) {
      dxdt = x;
    }
    constexpr std::size_t width = slicer<State>::width;
    const std::size_t count = slicer<State>::ends_of(x) / width;
    tasks_.resize(is_serial<Algebra> ? 1 : (std::min<std::size_t>)(count, 16));
    for (std::size_t n = 0; n < tasks_.size(); ++n) {
      tasks_[n].first = count * n / tasks_.size() * width;
      tasks_[n].last = count * (n + 1) / tasks_.size() * width;
    }
    const auto work = [&](task& own) {
      own.slices.evaluate_into(system, x, dxdt, t, own.first, own.last);
    };
    if constexpr (is_serial<Algebra>) {
      work(tasks_.front());
    } else {
      defer_errors(work, [&](auto guarded) { algebra.for_each1(tasks_, guarded); });
    }
  }

  std::vector<task> tasks_;
};

} // namespace odeint_fuzzy::detail
