#pragma once

#include <cstddef>
#include <utility>

#include <odeint_fuzzy/stepper/detail/run/outputs.hpp>

// The fixed steps that a driver asks for. Until a walk is_over(), the next is one of `dt` from `t`.
// After it, advance(show) counts it, and calls show() before anyone looks at the state. A Drive has
// count_step() and observe(t).
namespace odeint_fuzzy::detail {

template <class Time>
struct one_step_walk {
  static constexpr bool shows_each_step = true;

  Time t, dt;
  bool is_taken = false;

  bool is_over() const { return is_taken; }
  template <class Show>
  void advance(Show /*show*/) {
    is_taken = true;
  }
};

// One step to each output.
template <class Time, class Shown, class Drive>
class even_walk {
public:
  static constexpr bool shows_each_step = Drive::is_observed;

  Time t, dt;

  even_walk(const even_outputs<Time, Shown>& outputs, Drive& drive)
      : outputs_(outputs), drive_(drive) {
    aim();
  }

  bool is_over() const { return outputs_.is_last(); }
  template <class Show>
  ODEINT_FUZZY_INLINE void advance(Show show) {
    drive_.count_step();
    outputs_.advance();
    aim();
    if constexpr (shows_each_step) {
      show();
    }
    drive_.observe(static_cast<Shown>(t));
  }

private:
  ODEINT_FUZZY_INLINE void aim() {
    t = outputs_.time();
    dt = ODEINT_FUZZY_RARELY(outputs_.reached + 1 == outputs_.intervals)
             ? step_within(t, outputs_.dt, outputs_.end)
             : outputs_.dt;
  }

  even_outputs<Time, Shown> outputs_;
  Drive& drive_;
};

// Steps of one length, and a shorter one where that would pass an output.
template <class Time, class Outputs, class Drive>
class listed_walk {
public:
  static constexpr bool shows_each_step = false;

  Time t, dt;

  listed_walk(const Outputs& outputs, Drive& drive) : outputs_(outputs), drive_(drive) {
    leave_output();
  }

  bool is_over() const { return is_over_; }
  template <class Show>
  ODEINT_FUZZY_INLINE void advance(Show show) {
    drive_.count_step();
    t += dt;
    if (ODEINT_FUZZY_RARELY(!(absolute<Time>(outputs_.time() - t) > clearance_)) && !aims()) {
      show();
      leave_output();
    }
  }

private:
  // False at the output.
  bool aims() {
    if (std::exchange(arrives_, false) || !outputs_.leaves_a_step(t)) {
      return false;
    }
    dt = step_within(t, outputs_.dt, outputs_.time());
    // odeint's step would pass the output by a rounding, where this one falls short by one.
    arrives_ = dt != outputs_.dt && dt != outputs_.time() - t;
    return true;
  }

  ODEINT_FUZZY_OUTLINE void leave_output() {
    do {
      t = outputs_.time();
      drive_.observe(outputs_.shown());
      if ((is_over_ = outputs_.is_last())) {
        return;
      }
      outputs_.advance();
    } while (!aims());
    require_advance(t, outputs_.time(), outputs_.dt);
  }

  Outputs outputs_;
  Drive& drive_;
  // Further from the output, the next step is a whole one.
  Time clearance_ = 2 * absolute(outputs_.dt);
  bool arrives_ = false, is_over_ = false;
};

} // namespace odeint_fuzzy::detail
