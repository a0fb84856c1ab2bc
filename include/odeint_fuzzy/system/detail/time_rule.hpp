#pragma once

#include <algorithm>
#include <limits>
#include <type_traits>

#include <odeint_fuzzy/number/detail/real.hpp>

namespace odeint_fuzzy::detail {

// The rounding unit of times that are given as `Given`, if that is coarser than Time's.
template <class Time, class Given>
Time time_epsilon() {
  if constexpr (std::is_floating_point_v<Given>) {
    return (std::max)(epsilon<Time>(), static_cast<Time>(epsilon<Given>()));
  } else {
    return epsilon<Time>();
  }
}

// Decides, for one run, which way time goes and when two times are the same.
//
// A user means 0.3, and a driver gets there as 3 * 0.1, as -7 + 73 * 0.1, or by adding 0.1 again
// and again. Each gives another number, and all of them must meet a dose at 0.3 alike.
template <class Time>
class time_rule {
public:
  time_rule() = default;
  // `step` has the run's direction, and the size of the shortest span that matters in it.
  time_rule(const Time& start, const Time& step, const Time& unit = epsilon<Time>())
      : start_(start), step_(step), unit_(unit), coarsest_unit_(unit) {}

  // For a run whose first output is at `next`, which may be nearer than dt. Where the stepper
  // chooses its steps, dt is a mere guess, and a unit of time stands in for one that is too small.
  static time_rule up_to(const Time& start, const Time& next, const Time& dt, bool is_guess) {
    time_rule by_dt(start, dt);
    const Time span = absolute<Time>(next - start);
    if (!(span > 8 * by_dt.rounding(start))) {
      return by_dt;
    }
    const Time size = (std::min)(span, (std::max)(absolute(dt), Time(is_guess ? 1 : 0)));
    return {start, by_dt.moved(0, size)};
  }

  // The same rule for a stepper with another type of time.
  template <class Other>
  time_rule<Other> as() const {
    return {static_cast<Other>(start_), static_cast<Other>(step_), time_epsilon<Other, Time>()};
  }

  // The same rule, where the run's times meet others that were rounded to this unit.
  time_rule allowing_for(const Time& unit) const {
    time_rule wider = *this;
    wider.coarsest_unit_ = (std::max)(coarsest_unit_, unit);
    return wider;
  }

  const Time& start() const { return start_; }
  bool is_forward() const { return !(step_ < 0); }

  // These four are exact, and follow the run's direction.
  bool is_before(const Time& a, const Time& b) const { return is_forward() ? a < b : b < a; }
  Time earlier(const Time& a, const Time& b) const { return is_before(b, a) ? b : a; }
  Time later(const Time& a, const Time& b) const { return is_before(a, b) ? b : a; }
  Time moved(const Time& t, const Time& by) const {
    return is_forward() ? Time(t + by) : Time(t - by);
  }

  // How far start + n dt can lie from the time t that it stands for. It is never so small that
  // a step of its length would underflow.
  Time rounding(const Time& t) const {
    return 4 * unit_ * reach(t) + Time((std::numeric_limits<float>::min)());
  }

  // Times within this of t are the same as t.
  //
  // Two calls that meet at t must give an edit near it to the same one of them, and t is all that
  // they share. So the margin depends on t alone wherever it can: it is 32 roundings of t, and near
  // zero, where t tells nothing of the sums that led to it, a constant, 2e-10 for a double. The
  // start and the step only come in where that would be too fine for the one, or out of proportion
  // to the other.
  Time margin(const Time& t) const {
    const Time& unit = coarsest_unit_;
    const Time step = absolute(step_);
    const Time near_zero = std::clamp<Time>(unit * (1 << 20), step * unit * 1024,
                                            step * (std::max<Time>)(Time(1e-6), unit * 8192));
    const Time usual = (std::max<Time>)(32 * unit * absolute(t), near_zero);
    return (std::max<Time>)(rounding(t) * (unit / unit_), (std::min<Time>)(usual, step / 8));
  }
  bool coincide(const Time& a, const Time& b) const { return absolute<Time>(b - a) <= margin(a); }
  // The first and the last time that are the same as t.
  Time just_before(const Time& t) const { return moved(t, -margin(t)); }
  Time just_after(const Time& t) const { return moved(t, margin(t)); }

  // Wide enough for a very long sum of steps too. That serves to find an output by its time, but
  // two calls with other steps would not agree on it.
  Time drift(const Time& t) const { return margin(t) + absolute(step_) / 10'000'000; }

  // A driver takes the steps that odeint's takes, and so none that is this short. odeint's limit is
  // one epsilon; this one shrinks in a run whose times or steps are tiny.
  Time least_step(const Time& t) const {
    const Time beside_step = (std::max<Time>)(absolute(step_) / 1024, rounding(t));
    return (std::min<Time>)(unit_ * (std::min<Time>)(Time(1), 1024 * reach(t)), beside_step);
  }
  bool leaves_a_step(const Time& from, const Time& to) const {
    return (is_forward() ? Time(to - from) : Time(from - to)) > least_step(from);
  }

private:
  Time reach(const Time& t) const { return (std::max)(absolute(start_), absolute(t)); }

  Time start_ = 0, step_ = 0, unit_ = epsilon<Time>(), coarsest_unit_ = unit_;
};

} // namespace odeint_fuzzy::detail
