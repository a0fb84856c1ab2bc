#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <type_traits>

#include <odeint_fuzzy/number/detail/message.hpp>
#include <odeint_fuzzy/number/detail/real.hpp>

namespace odeint_fuzzy::detail {

// The rounding unit of the times that a driver gives as `Given`, if that is coarser than Time's.
template <class Time, class Given>
Time time_epsilon() {
  if constexpr (std::is_floating_point_v<Given>) {
    return (std::max)(epsilon<Time>(), static_cast<Time>(epsilon<Given>()));
  } else {
    return epsilon<Time>();
  }
}

template <class Time>
void require_step(const Time& t, const Time& dt) {
  if (dt == 0 || !is_finite(dt)) {
    fail("the step dt must be finite and not zero, but it is ", dt);
  }
  if (!is_finite(t)) {
    fail("the time t must be finite, but it is ", t);
  }
}

// Where a run has got to. Drivers compute t as t0 + n dt, which is not quite the last t + dt.
template <class Time>
class run_clock {
public:
  // Whether a step from t goes on from the last one.
  bool continues_at(const Time& t, const Time& dt, const Time& rounding) {
    using std::sqrt;
    reach_ = (std::max)(reach_, absolute(t));
    const Time step = (std::max)(absolute(dt), absolute(last_dt_));
    slack_ = 16 * rounding * reach_ + (std::min)(Time(sqrt(rounding)), Time(1e-8)) * step;
    return last_dt_ != 0 && is_near(t);
  }
  // The same at less cost. It may say no by mistake, as the slack is that of the last full test.
  bool is_near(const Time& t) const { return absolute<Time>(t - now_) <= slack_; }

  bool reverses(const Time& dt) const { return (dt < 0) != (last_dt_ < 0); }
  const Time& now() const { return now_; }
  const Time& last_dt() const { return last_dt_; }
  const Time& slack() const { return slack_; }

  void set(const Time& t, const Time& dt) {
    now_ = t;
    last_dt_ = dt;
  }

private:
  Time now_ = 0, last_dt_ = 0, reach_ = 0, slack_ = 0;
};

// The distances between the nodes at which an Adams method knows the derivative, the newest first.
template <class Time, std::size_t Nodes>
class node_spacing {
public:
  // After a step much shorter than the one before, the node at its end replaces the one at its
  // start: two nodes close together would magnify rounding error and waste one of them.
  bool is_short(const Time& dt) const { return absolute(dt) < usual_ / 4; }

  void advance(const Time& dt) {
    if (is_short(dt)) {
      gaps_[0] += dt;
      // If the steps stay short, they soon count as usual.
      usual_ /= 4;
    } else {
      std::copy_backward(gaps_.begin(), gaps_.end() - 1, gaps_.end());
      gaps_[0] = dt;
      usual_ = absolute(dt);
    }
  }

  bool is_even(const Time& dt) const {
    return std::all_of(gaps_.begin(), gaps_.end() - 1, [&](const Time& gap) { return gap == dt; });
  }

  // 0 and the earlier nodes, in steps of dt.
  template <class Number>
  std::array<Number, Nodes> nodes(const Time& dt) const {
    std::array<Number, Nodes> result{};
    for (std::size_t j = 1; j < Nodes; ++j) {
      result[j] = result[j - 1] - static_cast<Number>(gaps_[j - 1]) / static_cast<Number>(dt);
    }
    return result;
  }

private:
  std::array<Time, Nodes> gaps_{};
  Time usual_ = 0;
};

} // namespace odeint_fuzzy::detail
