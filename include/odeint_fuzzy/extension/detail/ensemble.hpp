#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/step_log.hpp>
#include <odeint_fuzzy/extension/detail/tasks.hpp>

namespace odeint_fuzzy::detail {

// Crisp trajectories that take the same steps. Each is a row of values: the components, and then
// the parameters. make_flow() gives a thread its own flow(row, t, dt, k), which advances that of
// trajectory k.
template <class T, class Time>
class ensemble {
public:
  explicit ensemble(std::size_t width = 0) : width_(width) {}

  std::size_t size() const { return width_ == 0 ? 0 : starts_.size() / width_; }
  std::size_t steps() const { return log_.steps(); }
  const T* start(std::size_t k) const { return &starts_[k * width_]; }
  // At the end of the step being tried.
  const T* next(std::size_t k) const { return &next_[k * width_]; }

  // Returns its index.
  std::size_t add(const std::vector<T>& row) {
    starts_.insert(starts_.end(), row.begin(), row.end());
    return size() - 1;
  }

  // Tries the step on the trajectories from `first` on. New ones first catch up with the others.
  template <class Algebra, class MakeFlow>
  void try_step(Algebra& algebra, MakeFlow& make_flow, std::size_t first, const Time& t,
                const Time& dt) {
    now_.resize(starts_.size());
    next_.resize(starts_.size());
    share_out(algebra, first, size(), [&](std::size_t from, std::size_t to) {
      auto flow = make_flow();
      for (std::size_t k = from; k < to; ++k) {
        T* const row = &now_[k * width_];
        if (k >= caught_up_) {
          std::copy_n(start(k), width_, row);
          log_.replay([&](const Time& then, const Time& h) { flow(row, then, h, k); },
                      [&](const std::vector<T>& amounts) { add_to(row, amounts); });
        }
        std::copy_n(row, width_, &next_[k * width_]);
        flow(&next_[k * width_], t, dt, k);
      }
    });
    caught_up_ = size();
  }

  void accept(const Time& t, const Time& dt) {
    log_.add_step(t, dt);
    now_.swap(next_);
  }

  void shift(std::vector<T> amounts) {
    for (std::size_t k = 0; k < caught_up_; ++k) {
      add_to(&now_[k * width_], amounts);
    }
    log_.add_shift(std::move(amounts));
  }

private:
  static void add_to(T* row, const std::vector<T>& amounts) {
    for (const T& amount : amounts) {
      *row++ += amount;
    }
  }

  std::size_t width_, caught_up_ = 0;
  std::vector<T> starts_, now_, next_;
  step_log<Time, T> log_;
};

} // namespace odeint_fuzzy::detail
