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
  explicit feature_memory(const Time& start = 0) : start_(start), last_(start) {}

  // A feature takes several rejections to get across.
  bool is_at_last(const Time& t) const {
    return count_ > 0 && absolute<Time>(t - last_) <= 8 * absolute(last_step_);
  }

  // A step of dt from t was rejected at a feature; one of `passable` would get across it.
  void note(const Time& t, const Time& dt, const Time& passable, bool is_abrupt) {
    if (!is_at_last(t)) {
      // One feature may pass for two, so the limit falls only so far at a time.
      const Time distance = (std::max<Time>)(absolute<Time>(t - last_), absolute(dt) / 4);
      const Time least = count_ == 0 ? Time(0) : Time(spacing() / 16);
      distances_[count_++ % distances_.size()] = (std::max)(distance, least);
    }
    last_ = t;
    last_step_ = dt;
    passable_ = passable;
    is_certain_ = is_certain_ || is_abrupt || count_ > 1 || 256 * absolute(dt) < spacing();
  }

  // One smooth feature, after which the forcing does not return to what it was, is no reason to
  // expect another.
  template <class Probe>
  void forget_a_front(const Time& t, Probe change) {
    if (count_ == 1 && !is_certain_ && absolute<Time>(t - last_) > 12 * absolute(last_step_)) {
      // Set first, in case the system throws.
      is_certain_ = true;
      is_certain_ = !(change(start_, t) > change(start_, Time(last_ + last_step_)) / 2);
      count_ = is_certain_ ? 1 : 0;
    }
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
    // The pulse may be much shorter than that distance, unless both its edges have been told apart.
    const Time usual = spacing() / 8;
    const bool knows_edges = count_ > 2 && 256 * absolute(last_step_) < usual;
    const Time least =
        knows_edges ? usual : std::clamp<Time>(4 * absolute(last_step_), usual / 8, usual);
    // The longer none has come, the longer the steps may grow again.
    return (std::max<Time>)({least, 2 * absolute(last_step_), absolute<Time>(t - last_) / 48});
  }

private:
  Time spacing() const {
    return *std::min_element(distances_.begin(),
                             distances_.begin() + (std::min)(count_, distances_.size()));
  }

  std::array<Time, 4> distances_{};
  std::size_t count_ = 0;
  Time start_, last_, last_step_ = 0;
  Time passable_ = 0;
  // That these are pulses or sharp edges.
  bool is_certain_ = false;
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
