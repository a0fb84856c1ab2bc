#pragma once

#include <algorithm>
#include <cmath>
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

} // namespace odeint_fuzzy::detail
