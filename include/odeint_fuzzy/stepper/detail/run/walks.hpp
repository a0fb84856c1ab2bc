#pragma once

#include <cstddef>
#include <utility>

#include <odeint_fuzzy/stepper/detail/run/outputs.hpp>

// The fixed steps that a driver asks for. Until a walk is_over(), the next is one of `dt` from `t`.
// After it, advance(show) counts it, and calls show() before anyone looks at the state. A Drive has
// count_step() and observe(t). A walk that sees_ahead also lists the next steps after which nothing
// can happen: list_unseen(most, times) appends their times.
namespace odeint_fuzzy::detail {

template <class Time>
struct one_step_walk {
  static constexpr bool shows_each_step = true, sees_ahead = false;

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
  static constexpr bool sees_ahead = !Drive::is_observed && !Drive::has_checker;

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

  // The last step may be a shorter one.
  template <class Times>
  void list_unseen(std::size_t most, Times& times) const {
    for (auto ahead = outputs_; times.size() < most && ahead.reached + 1 < ahead.intervals;
         ahead.advance()) {
      times.push_back(static_cast<typename Times::value_type>(ahead.time()));
    }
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
  static constexpr bool shows_each_step = false, sees_ahead = !Drive::has_checker;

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

  template <class Times>
  void list_unseen(std::size_t most, Times& times) const {
    for (Time ahead = t; times.size() < most &&
                         absolute<Time>(outputs_.time() - (ahead + dt)) > Time(0.75) * clearance_;
         ahead += dt) {
      times.push_back(static_cast<typename Times::value_type>(ahead));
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
