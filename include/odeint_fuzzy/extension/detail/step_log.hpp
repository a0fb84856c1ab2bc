#pragma once

#include <cmath>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

namespace odeint_fuzzy::detail {

// The steps and shifts of a run, for trajectories that join it late. Times come back bit for bit,
// since a forcing that jumps at a grid point would tell two roundings apart. Even steps are free.
template <class Time, class T>
class step_log {
public:
  std::size_t steps() const { return steps_; }

  void add_step(const Time& t, const Time& dt) {
    ++steps_;
    if (!spans_.empty() && spans_.back().dt == dt && spans_.back().shift.empty()) {
      span& last = spans_.back();
      unsigned fitting = 0;
      for (const unsigned rule : {added, multiplied, fused}) {
        fitting |= last.time(rule, last.count, last_time_) == t ? rule : 0;
      }
      if ((fitting & last.rules) != 0) {
        last.rules &= fitting;
        ++last.count;
        last_time_ = t;
        return;
      }
    }
    spans_.push_back({t, dt, 1, added | multiplied | fused, {}});
    last_time_ = t;
  }

  void add_shift(std::vector<T> shift) { spans_.push_back({0, 0, 0, 0, std::move(shift)}); }

  // Calls step(t, dt) and shift(amounts) in the order of the run.
  template <class Step, class Shift>
  void replay(Step step, Shift shift) const {
    for (const span& each : spans_) {
      Time t = each.start;
      for (std::size_t n = 0; n < each.count; t = each.time(each.rules, ++n, t)) {
        step(t, each.dt);
      }
      if (!each.shift.empty()) {
        shift(each.shift);
      }
    }
  }

private:
  // The ways in which a driver may have worked out its times.
  static constexpr unsigned added = 1, multiplied = 2, fused = 4;

  struct span {
    Time start, dt;
    std::size_t count;
    unsigned rules;
    std::vector<T> shift;

    Time time(unsigned allowed, std::size_t n, const Time& previous) const {
      using std::fma;
      const auto whole = static_cast<Time>(n);
      if ((allowed & added) != 0) {
        return previous + dt;
      }
      // The inner fma is a product that the compiler cannot fuse with the sum.
      return (allowed & fused) != 0 ? Time(fma(whole, dt, start))
                                    : Time(start + fma(whole, dt, Time(0)));
    }
  };

  std::vector<span> spans_;
  Time last_time_ = 0;
  std::size_t steps_ = 0;
};

} // namespace odeint_fuzzy::detail
