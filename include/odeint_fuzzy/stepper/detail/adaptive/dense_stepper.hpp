#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/stepper/detail/adaptive/adaptive_stepper.hpp>

namespace odeint_fuzzy::detail {

// odeint's dense-output interface on an adaptive_stepper.
template <class Stepper>
class dense_stepper : public own_stepper {
public:
  using controlled_stepper_type = Stepper;
  using state_type = typename Stepper::state_type;
  using deriv_type = typename Stepper::deriv_type;
  using value_type = typename Stepper::value_type;
  using time_type = typename Stepper::time_type;
  using algebra_type = typename Stepper::algebra_type;
  using operations_type = typename Stepper::operations_type;
  using stepper_category = boost::numeric::odeint::dense_output_stepper_tag;

  dense_stepper() = default;
  explicit dense_stepper(Stepper stepper) : stepper_(std::move(stepper)) {}
  dense_stepper(const value_type& abs_error, const value_type& rel_error, Stepper settings = {})
      : stepper_(abs_error, rel_error, std::move(settings)) {}
  dense_stepper(const value_type& abs_error, const value_type& rel_error, const time_type& max_dt,
                Stepper settings = {})
      : stepper_(abs_error, rel_error, max_dt, std::move(settings)) {}

  /// With the current state and time, as drivers call it near the end, it only sets the next step.
  template <class AnyState>
  void initialize(const AnyState& x, const time_type& t, const time_type& dt) {
    auto& history = stepper_.method();
    state_type start{};
    copy_state<state_type>(x, start);
    if (history.has_state() && t == now_ && !differ(start, current_state())) {
      // Where t + (end - t) rounds past the end, integrate_adaptive would ask again for ever.
      dt_ = dt == dt_ && !has_stepped_ ? time_type(dt / 2) : dt;
      goal_ = t + dt;
    } else {
      require_memory_for(history.buffer_count + 1, start);
      stepper_.run_.history.drop();
      stepper_.unedited_.reset();
      history.begin(start);
      current_.is_used = false;
      before_ = now_ = goal_ = t;
      dt_ = dt;
    }
    has_stepped_ = false;
    step_on_ = nullptr;
  }

  /// Takes one step, and returns the times at its start and its end.
  template <class System>
  std::pair<time_type, time_type> do_step(System system) {
    before_ = now_;
    has_stepped_ = true;
    require_state();
    while (!stepper_.advance(system, stepper_.method().state(), now_, dt_)) {
    }
    if (current_.is_used) {
      std::swap(previous_.state, current_.state);
    }
    previous_.is_used = current_.is_used;
    current_.is_used = stepper_.run_.shown.hides_noise;
    if (current_.is_used) {
      current_.state = stepper_.method().state();
      nest_cuts(*current_.state);
    }
    if constexpr (std::is_copy_constructible_v<System>) {
      if (rule().leaves_a_step(now_, goal_)) {
        step_on_ = [system](dense_stepper& self) { self.do_step(system); };
      }
    }
    return {before_, now_};
  }

  /// The state at a time within the last step.
  template <class AnyState>
  void calc_state(const time_type& t, AnyState&& x) const {
    const time_type slack = rule().margin(now_) + rule().least_step(now_);
    if (step_on_ && rule().leaves_a_step(now_, t) &&
        !rule().is_before(rule().moved(goal_, slack), t)) {
      return ahead_at(t).calc_state(t, x);
    }
    if (!(t >= (std::min)(before_, now_) - slack && t <= (std::max)(before_, now_) + slack)) {
      fail<std::out_of_range>("dense output was asked for t = ", t, ", but the last step ran from ",
                              before_, " to ", now_);
    }
    // An observer at the time of an edit sees the state before it.
    if (stepper_.unedited_ && stepper_.unedited_->is_at(t) && t != now_) {
      copy_state<state_type>(stepper_.unedited_->state, x);
      return;
    }
    if (t == now_ || before_ == now_) {
      copy_state<state_type>(current_state(), x);
      return;
    }
    as_state<state_type>(x, [&](state_type& out) {
      if (!same_shape(out, current_state())) {
        out = current_state();
      }
      algebra_type algebra = stepper_.algebra();
      stepper_.method().interpolate(algebra, t - before_, out);
      if (stepper_.run_.tracker.keeps_cuts_nested()) {
        nest_cuts(out);
      }
    });
  }

  const state_type& current_state() const {
    require_state();
    return current_.is_used ? *current_.state : stepper_.method().state();
  }
  const state_type& previous_state() const {
    return before_ == now_     ? current_state()
           : previous_.is_used ? *previous_.state
                               : stepper_.method().previous();
  }
  time_type current_time() const { return now_; }
  time_type previous_time() const { return before_; }
  time_type current_time_step() const { return dt_; }

  /// For the cases, the policy and the switches.
  Stepper& stepper() { return stepper_; }
  const Stepper& stepper() const { return stepper_; }

  void reset() { stepper_.reset(); }
  template <class AnyState>
  void adjust_size(const AnyState& /*x*/) {}

private:
  friend void stand_alone(dense_stepper& dense) { stand_alone(dense.stepper_); }
  friend run_clock<time_type>& clock_of(dense_stepper& dense) { return clock_of(dense.stepper_); }

  const time_rule<time_type>& rule() const { return stepper_.run_.clock.rule(); }

  // A copy with nested cuts, where the method's own state holds noise.
  struct nested_copy {
    std::optional<state_type> state;
    bool is_used = false;
  };

  void require_state() const {
    if (!stepper_.method().has_state()) {
      fail<std::logic_error>("a dense stepper needs initialize(x, t, dt) first");
    }
  }

  // odeint's integrate_const takes one step towards its end, and trusts it to get there.
  dense_stepper ahead_at(const time_type& t) const {
    dense_stepper ahead = *this;
    while (rule().leaves_a_step(ahead.now_, t)) {
      ahead.dt_ = step_within(ahead.now_, ahead.dt_, t);
      step_on_(ahead);
    }
    return ahead;
  }

  Stepper stepper_;
  nested_copy previous_, current_;
  time_type before_ = 0, now_ = 0, dt_ = 0;
  bool has_stepped_ = false;
  // Where the last initialize() in mid-run aimed and, if a step fell short of that, its system.
  time_type goal_ = 0;
  std::function<void(dense_stepper&)> step_on_;
};

} // namespace odeint_fuzzy::detail
