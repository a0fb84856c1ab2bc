#pragma once

#include <algorithm>
#include <limits>

#include <odeint_fuzzy/stepper/detail/adaptive/method.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/step_limits.hpp>

namespace odeint_fuzzy::detail {

// Turns a method's verdicts into the length of the next step.
template <class Time>
class step_proposer {
public:
  // 0 is no limit.
  Time max_dt = 0;

  // The proposal, in the direction of dt.
  Time along(const Time& dt) const { return dt < 0 ? Time(-proposal_) : proposal_; }
  bool is_too_long(const Time& dt) const { return absolute(dt) > proposal_ + proposal_ / 1024; }

  // The shortest step that advances t.
  Time resolution(const Time& t) const {
    const Time scale = absolute(t) + epsilon<Time>() * epsilon<Time>() * first_dt_;
    return Time(0.51) * epsilon<Time>() * scale + (std::numeric_limits<Time>::min)();
  }
  bool is_well_resolved(const Time& t, const Time& h) const {
    return absolute(h) > 4096 * resolution(t);
  }
  bool may_pass_at_resolution(const Time& t, const Time& h, double slope) const {
    return is_shortest(t, h) && shortest_.are_allowed(slope);
  }

  // `continues` is false for a new run.
  void restart(const Time& t, const Time& dt, bool continues) {
    if (!continues) {
      features_ = feature_memory<Time>(t);
      stall_ = {};
      first_dt_ = 0;
      is_forced_ = false;
      surprises_ = 0;
    }
    shortest_ = {};
    began_ = t;
    first_dt_ = (std::max)(first_dt_, absolute(dt));
    stall_.note_step(dt);
    last_ = {};
    // A step of order 1 sees the derivative at its ends alone, so a user's first guess could step
    // over a whole period unnoticed.
    propose(t, continues ? absolute(dt) : (std::max<Time>)(absolute(dt) / 64, 512 * resolution(t)));
  }

  // `slope` is the size of the derivative after the step.
  void accept(const Time& t, const Time& h, const step_verdict& verdict, double slope,
              bool has_rule) {
    if (is_well_resolved(t, h)) {
      shortest_.note_long_step(slope);
    } else if (verdict.error > 1) {
      shortest_.count_one();
    }
    stall_.note_step(h);
    Time next = absolute(h) * static_cast<Time>(verdict.factor);
    // The error does not tell of a rule's next turn, nor of a pulse after a quiet stretch.
    const Time age = absolute<Time>(t + h - began_);
    if (verdict.is_flat) {
      next = (std::min<Time>)(next, (std::max<Time>)(first_dt_ / 8, age / 9));
    } else if (has_rule || verdict.error_is_negligible ||
               (last_.error_is_negligible && verdict.error > 1e6 * last_.error)) {
      next = (std::min<Time>)(next, (std::max<Time>)(first_dt_, age / 5));
    }
    last_ = verdict;
    // A step that the driver cut short says nothing against the longer one.
    propose(t + h, verdict.is_held_back && absolute(h) < proposal_ / 2 ? (std::max)(next, proposal_)
                                                                       : next);
  }

  // Counts a step. True after very many in a row that are lost in the rounding of the state, as
  // just before a pole: t then advances, and x does not.
  bool crawls(const Time& t, const Time& h, const Time& rounding) {
    crawled_ = absolute(h) < 8 * rounding * absolute<Time>(t - began_) ? crawled_ + 1 : 0;
    return crawled_ > 20'000;
  }

  // change(a, b) tells how much the system differs between two times, at the current state.
  template <class Probe>
  void review_features(const Time& t, Probe change) {
    features_.forget_a_front(t, change);
  }

  // Both rejections return false if no shorter step is worth trying.
  template <class Probe>
  bool reject(const Time& t, const Time& h, const step_verdict& verdict, Probe change) {
    // A smooth solution gives warning before it needs much shorter steps. A kink that the state
    // runs into by its own motion does not, but that motion limits the steps, unless it is uniform.
    const bool is_abrupt = last_.is_flat || verdict.error > 1000;
    const bool is_surprise = t != began_ && (is_abrupt || verdict.error > 4 || t == rejected_at_);
    rejected_at_ = t;
    if (is_surprise && !is_forced_ &&
        (verdict.error > 100 || last_.is_flat || is_power_of_two(++surprises_))) {
      // The cause may lie just behind.
      const Time earlier = absolute(h) < absolute<Time>(t - began_) ? Time(t - h) : began_;
      is_forced_ = last_.is_flat || change(earlier, Time(t + h)) != 0;
    }
    const bool is_feature = is_surprise && is_forced_;
    const Time shorter = absolute(h) * static_cast<Time>(verdict.factor);
    if (is_feature) {
      // Across a jump the error falls only as the step does.
      const Time across_jump = absolute(h) / static_cast<Time>(2 * verdict.error);
      features_.note(t, h, last_.is_flat ? across_jump : shorter, is_abrupt);
    }
    propose(t, is_feature && last_.is_flat ? Time(absolute(h) / 2) : shorter);
    return !is_shortest(t, h);
  }

  bool reject_out_of_domain(const Time& t, const Time& h) {
    propose(t, absolute(h) / 5);
    return !is_shortest(t, h) && !stall_.has_stalled(t);
  }

  // In the direction of h, the last of the steps that have led nowhere, and a few more.
  Time instant(const Time& t, const Time& h) const {
    return (h < 0 ? -16 : 16) * (std::max)(absolute(h), resolution(t));
  }

private:
  static bool is_power_of_two(unsigned n) { return (n & (n - 1)) == 0; }

  bool is_shortest(const Time& t, const Time& h) const { return absolute(h) <= 2 * resolution(t); }

  void propose(const Time& t, const Time& length) {
    proposal_ = (std::min)(length, features_.longest_step(t));
    proposal_ = (std::max)(max_dt > 0 ? (std::min)(proposal_, max_dt) : proposal_, resolution(t));
  }

  Time proposal_ = 0;
  // Where the history began, and the longest step that was asked for at a start.
  Time began_ = 0, first_dt_ = 0;
  // Of the last accepted step.
  step_verdict last_{};
  Time rejected_at_ = 0;
  // Whether the system is known to depend on t. Mild surprises test that ever more rarely.
  bool is_forced_ = false;
  unsigned surprises_ = 0, crawled_ = 0;
  feature_memory<Time> features_;
  shortest_steps shortest_;
  stall_watch<Time> stall_;
};

} // namespace odeint_fuzzy::detail
