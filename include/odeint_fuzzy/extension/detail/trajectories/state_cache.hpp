#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace odeint_fuzzy::detail {

// The last few states within a step, as the lanes of a cohort ask for much the same times.
template <class Crisp, class Time>
class state_cache {
public:
  explicit state_cache(const Crisp& like) : states_(remembered, like) {}

  // `never` is a time that no one will ask for.
  void clear(const Time& never) { times_.fill(never); }

  // Calls make(state) if it is not known.
  template <class Make>
  const Crisp& at(const Time& t, Make make) {
    auto slot =
        static_cast<std::size_t>(std::find(times_.begin(), times_.end(), t) - times_.begin());
    if (slot == remembered) {
      slot = newest_ = (newest_ + 1) % remembered;
      times_[slot] = t;
      make(states_[slot]);
    }
    return states_[slot];
  }

private:
  static constexpr std::size_t remembered = 6;

  std::vector<Crisp> states_;
  std::array<Time, remembered> times_{};
  std::size_t newest_ = 0;
};

} // namespace odeint_fuzzy::detail
