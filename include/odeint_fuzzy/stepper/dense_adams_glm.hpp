#pragma once

#include <algorithm>
#include <boost/numeric/odeint/stepper/generation/make_dense_output.hpp>
#include <stdexcept>
#include <utility>

#include <odeint_fuzzy/stepper/adaptive_adams_glm.hpp>

namespace odeint_fuzzy {

/// What odeint's make_dense_output makes of an adaptive_adams_glm. Between steps it gives the
/// corrector's own polynomial, which is continuous and costs no call of the system.
template <class Stepper>
class dense_adams_glm {
public:
  using controlled_stepper_type = Stepper;
  using state_type = typename Stepper::state_type;
  using deriv_type = typename Stepper::deriv_type;
  using value_type = typename Stepper::value_type;
  using time_type = typename Stepper::time_type;
  using algebra_type = typename Stepper::algebra_type;
  using operations_type = typename Stepper::operations_type;
  using stepper_category = boost::numeric::odeint::dense_output_stepper_tag;

  explicit dense_adams_glm(Stepper stepper = {}) : stepper_(std::move(stepper)) {}
  dense_adams_glm(const value_type& abs_error, const value_type& rel_error, Stepper settings = {})
      : stepper_(abs_error, rel_error, std::move(settings)) {}
  dense_adams_glm(const value_type& abs_error, const value_type& rel_error, const time_type& max_dt,
                  Stepper settings = {})
      : stepper_(abs_error, rel_error, max_dt, std::move(settings)) {}

  /// With the current state and time, as drivers call it near the end, it only sets the next step.
  template <class AnyState>
  void initialize(const AnyState& x, const time_type& t, const time_type& dt) {
    auto& history = stepper_.history_;
    state_type start{};
    detail::copy_state<state_type>(x, start);
    if (history.has_state() && t == now_ && !detail::differ(start, history.state())) {
      // Where t + (end - t) rounds past the end, integrate_adaptive would ask again for ever.
      dt_ = dt == dt_ && !has_stepped_ ? time_type(dt / 2) : dt;
    } else {
      detail::require_memory_for(history.buffer_count + 1, start);
      stepper_.drop_history();
      history.begin(start);
      before_ = now_ = t;
      dt_ = dt;
    }
    has_stepped_ = false;
  }

  /// Takes one step, and returns the times at its start and its end.
  template <class System>
  std::pair<time_type, time_type> do_step(System system) {
    auto f = stepper_.endpoints_of(system);
    before_ = now_;
    has_stepped_ = true;
    while (!stepper_.attempt(f, current_state(), now_, dt_)) {
    }
    return {before_, now_};
  }

  /// The state at a time within the last step.
  template <class AnyState>
  void calc_state(const time_type& t, AnyState&& x) const {
    const time_type slack = stepper_.clock_.slack() + detail::epsilon<time_type>();
    if (!(t >= (std::min)(before_, now_) - slack && t <= (std::max)(before_, now_) + slack)) {
      detail::fail<std::out_of_range>("dense output was asked for t = ", t,
                                      ", but the last step ran from ", before_, " to ", now_);
    }
    if (t == now_ || before_ == now_) {
      detail::copy_state<state_type>(current_state(), x);
      return;
    }
    detail::as_state<state_type>(x, [&](state_type& out) {
      if (!detail::same_shape(out, current_state())) {
        out = current_state();
      }
      algebra_type algebra = stepper_.algebra();
      stepper_.history_.interpolate(algebra, t - before_, out);
    });
  }

  const state_type& current_state() const {
    if (!stepper_.history_.has_state()) {
      detail::fail<std::logic_error>("a dense stepper needs initialize(x, t, dt) first");
    }
    return stepper_.history_.state();
  }
  const state_type& previous_state() const {
    return before_ == now_ ? current_state() : stepper_.history_.previous();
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
  Stepper stepper_;
  time_type before_ = 0, now_ = 0, dt_ = 0;
  bool has_stepped_ = false;
};

namespace detail {

template <class Stepper>
inline constexpr bool picks_its_steps<dense_adams_glm<Stepper>> = true;

} // namespace detail
} // namespace odeint_fuzzy

template <class... Parameters>
struct boost::numeric::odeint::get_dense_output<odeint_fuzzy::adaptive_adams_glm<Parameters...>> {
  using type = odeint_fuzzy::dense_adams_glm<odeint_fuzzy::adaptive_adams_glm<Parameters...>>;
};
