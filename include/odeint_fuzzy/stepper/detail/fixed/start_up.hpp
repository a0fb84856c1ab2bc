#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/stepper/detail/events/cross_events.hpp>
#include <odeint_fuzzy/stepper/detail/run/stock_stepper.hpp>

namespace odeint_fuzzy::detail {

// The starting procedure of a multistep method: steps of a one-step method, which collect the
// derivatives at `Nodes` times. With `NeedsNewest`, that at the last of them is evaluated too.
// With `NeedsStates`, it collects the states too. A one-step method can stop anywhere, so it also
// takes the steps that hold an event.
template <class State, class Time, unsigned Order, std::size_t Nodes, bool NeedsNewest,
          bool NeedsStates>
class start_up {
public:
  void begin(const State& x) {
    derivatives_.assign(Nodes == 1 && !NeedsNewest ? 1 : 0, x);
    states_.clear();
    is_under_way_ = true;
  }
  void abandon() { is_under_way_ = false; }

  bool is_under_way() const { return is_under_way_; }
  bool is_complete() const { return is_under_way_ && derivatives_.size() == Nodes; }

  // The j-th newest of those collected so far, or null.
  State* collected(std::size_t j) {
    return is_under_way_ && j < derivatives_.size() ? &derivatives_[derivatives_.size() - 1 - j]
                                                    : nullptr;
  }

  // The derivatives, the newest first.
  std::vector<State> finish() {
    is_under_way_ = false;
    std::reverse(derivatives_.begin(), derivatives_.end());
    return std::exchange(derivatives_, {});
  }

  // Those before the current one, the newest first.
  std::vector<State> take_states() { return std::exchange(states_, {}); }

  // Takes `next` through a step of `starter`, or on a stiff problem of the `implicit` stages' own
  // method, if the starter is the library's. Parts of a step are taken by those two. A short step
  // leaves no node, and a switch or a transient abandons the start-up.
  template <class Starter, class OwnStarter, class Implicit, class System>
  ODEINT_FUZZY_OUTLINE void step(Starter& starter, OwnStarter own_starter, Implicit& implicit,
                                 System& f, case_tracker<State, Time>& tracker, State& next,
                                 const Time& t, const Time& dt, bool is_short) {
    constexpr bool is_own = std::is_same_v<Starter, OwnStarter>;
    // A user's starter is checked on a copy, which leaves no mark on the run.
    std::conditional_t<is_own, Implicit&, Implicit> stiff = implicit;
    const auto flow = [&](State& y, const Time& from, const Time& h) {
      stiff.is_needed ? stiff.extrapolated_step(f, Order, y, from, h, !tracker.may_shrink(h))
                      : own_starter.do_step(std::ref(f), y, from, h);
    };
    const bool adds_node = is_under_way_ && Nodes > 1 && !is_short;
    const bool completes = is_under_way_ && derivatives_.size() + (adds_node ? 2 : 1) == Nodes;
    const State x = next;
    State slope = x;
    std::optional<State> next_slope;
    bool is_smooth = false;
    const auto leaps = [&](const State& before, const State& after) {
      return stiff.is_needed && tracker.may_break_down(dt) && stiff.leaps(before, after);
    };
    try {
      f(x, slope, t);
      stiff.test_stiffness(f, x, slope, t, dt);
      if constexpr (is_own) {
        stiff.is_needed ? flow(next, t, dt) : starter.do_step(std::ref(f), next, slope, t, dt);
      } else {
        step_with(starter, f, next, slope, t, dt);
        stiff.require_stable_start(f, Order, x, next, t, dt);
      }
      if (State pieced = x;
          leaps(x, next) &&
          (cross_transient(tracker, x, pieced, t, dt, {0, 0, Order}, flow, leaps) || is_own)) {
        next = pieced;
      } else {
        is_smooth = !cross_events(tracker, x, next, t, dt, {0, 0, Order}, flow);
      }
      if (completes && is_smooth && NeedsNewest) {
        f(next, next_slope.emplace(next), Time(t + dt));
      }
      tracker.announce();
      tracker.settle();
    } catch (...) {
      next = x;
      tracker.undo();
      throw;
    }
    if (!is_smooth) {
      return abandon();
    }
    if (adds_node) {
      derivatives_.push_back(std::move(slope));
      if constexpr (NeedsStates) {
        states_.insert(states_.begin(), x);
      }
    }
    if (completes) {
      derivatives_.push_back(std::move(next_slope).value_or(next));
    }
  }

private:
  // The derivatives have the oldest first.
  std::vector<State> derivatives_, states_;
  bool is_under_way_ = false;
};

} // namespace odeint_fuzzy::detail
