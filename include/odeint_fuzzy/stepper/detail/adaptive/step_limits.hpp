#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>

#include <odeint_fuzzy/number/detail/real.hpp>

// Limits on an adaptive step that its error estimate knows nothing of.
namespace odeint_fuzzy::detail {

// A multistep method sees the system only at the ends of its steps, so between two pulses of a
// forcing nothing tells it of the next. This remembers how closely such features have followed each
// other, and keeps the steps well below that.
template <class Time>
class feature_memory {
public:
  explicit feature_memory(const Time& start = 0) : last_(start) {}

  // A feature takes several rejections to get across.
  bool is_at_last(const Time& t) const {
    return count_ > 0 && absolute<Time>(t - last_) <= 32 * absolute(last_step_);
  }

  // A step of dt from t was rejected at a feature; one of `passable` would get across it.
  void note(const Time& t, const Time& dt, const Time& passable, bool ends_a_rest) {
    if (!is_at_last(t)) {
      // One feature may pass for two, so the limit falls only so far at a time.
      const Time distance = (std::max<Time>)(absolute<Time>(t - last_), absolute(dt) / 4);
      const Time least = count_ == 0 ? Time(0) : Time(spacing() / 16);
      distances_[count_++ % distances_.size()] = (std::max)(distance, least);
    }
    last_ = t;
    last_step_ = dt;
    passable_ = passable;
    has_ended_a_rest_ = has_ended_a_rest_ || ends_a_rest;
  }

  Time longest_step(const Time& t) const {
    if (count_ == 0) {
      return (std::numeric_limits<Time>::max)();
    }
    // Bisection towards the end of the rejected step, which a later one must not pass unseen.
    const Time ahead = (last_ + last_step_ - t) * (last_step_ < 0 ? -1 : 1);
    if (ahead > 0 && ahead <= 2 * absolute(last_step_)) {
      return (std::max<Time>)(ahead / 2, passable_);
    }
    // A first sharp edge may belong to a pulse that is much shorter than the wait for it.
    // One smooth front is no reason to expect another.
    const Time usual = spacing() / 8;
    if (count_ == 1 && !has_ended_a_rest_ && 64 * absolute(last_step_) > usual) {
      return (std::numeric_limits<Time>::max)();
    }
    const Time least =
        count_ > 2 ? usual : std::clamp<Time>(64 * absolute(last_step_), usual / 8, usual);
    // The longer none has come, the longer the steps may grow again; more slowly after several.
    return (std::max<Time>)(least, absolute<Time>(t - last_) / (count_ == 1 ? 8 : 32));
  }

private:
  Time spacing() const {
    return *std::min_element(distances_.begin(),
                             distances_.begin() + (std::min)(count_, distances_.size()));
  }

  std::array<Time, 4> distances_{};
  std::size_t count_ = 0;
  Time last_, last_step_ = 0;
  Time passable_ = 0;
  bool has_ended_a_rest_ = false;
};

// Steps as short as time can resolve are taken beyond the error test: at a start far from t = 0,
// or at a jump. At a pole they would carry the solution through infinity, so they are refused
// where the derivative has grown as the steps shrank.
class shortest_steps {
public:
  bool are_allowed(double slope) const {
    return taken_ == 0 ? !(slope > 16 * usual_slope_) : taken_ < 64;
  }
  void count_one() { ++taken_; }
  void note_long_step(double slope) {
    usual_slope_ = slope;
    taken_ = 0;
  }

private:
  double usual_slope_ = std::numeric_limits<double>::infinity();
  unsigned taken_ = 0;
};

// At the edge of a domain, steps that are too short to change the state would pass for ever.
template <class Time>
class stall_watch {
public:
  void note_step(const Time& dt) { longest_ = (std::max)(longest_, absolute(dt)); }

  // Counts a rejection at t for leaving the domain. True if the last ones have led nowhere.
  bool has_stalled(const Time& t) {
    if (count_++ % 64 != 0) {
      return false;
    }
    const Time advance = absolute<Time>(t - checked_);
    checked_ = t;
    return count_ > 1 && advance > 0 && advance < longest_ / 1'000'000;
  }

private:
  Time longest_ = 0, checked_ = 0;
  std::size_t count_ = 0;
};

} // namespace odeint_fuzzy::detail
