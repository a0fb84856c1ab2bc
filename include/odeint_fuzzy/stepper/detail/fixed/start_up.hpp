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
// A one-step method can stop anywhere, so it also takes the steps that hold an event.
template <class OwnStarter, unsigned Order, std::size_t Nodes, bool NeedsNewest>
class start_up {
  using state = typename OwnStarter::state_type;
  using time = typename OwnStarter::time_type;

public:
  void begin(const state& x) {
    derivatives_.assign(Nodes == 1 && !NeedsNewest ? 1 : 0, x);
    is_under_way_ = true;
  }
  void abandon() { is_under_way_ = false; }

  bool is_under_way() const { return is_under_way_; }
  bool is_complete() const { return is_under_way_ && derivatives_.size() == Nodes; }

  // The j-th newest of those collected so far, or null.
  state* collected(std::size_t j) {
    return is_under_way_ && j < derivatives_.size() ? &derivatives_[derivatives_.size() - 1 - j]
                                                    : nullptr;
  }

  // The derivatives, the newest first.
  std::vector<state> finish() {
    is_under_way_ = false;
    std::reverse(derivatives_.begin(), derivatives_.end());
    return std::exchange(derivatives_, {});
  }

  // Sets `next`, which arrives equal to x, to the state after a step. A short step leaves no node,
  // and a switch abandons the start-up.
  template <class Starter, class System>
  ODEINT_FUZZY_OUTLINE void step(Starter& starter, const typename OwnStarter::algebra_type& algebra,
                                 System& f, case_tracker<state, time>& tracker, const state& x,
                                 state& next, const time& t, const time& dt, bool is_short) {
    const bool adds_node = is_under_way_ && Nodes > 1 && !is_short;
    const bool completes = is_under_way_ && derivatives_.size() + (adds_node ? 2 : 1) == Nodes;
    state slope = x;
    std::optional<state> next_slope;
    bool switched = false;
    try {
      f(x, slope, t);
      advance(starter, f, next, slope, t, dt);
      switched = cross_events(tracker, x, next, t, dt, {0, 0, Order},
                              [&](state& y, const time& from, const time& h) {
                                OwnStarter(algebra).do_step(std::ref(f), y, from, h);
                              });
      if (completes && !switched && NeedsNewest) {
        f(next, next_slope.emplace(next), time(t + dt));
      }
      tracker.announce();
      tracker.settle();
    } catch (...) {
      next = x;
      tracker.undo();
      throw;
    }
    if (switched) {
      return abandon();
    }
    if (adds_node) {
      derivatives_.push_back(std::move(slope));
    }
    if (completes) {
      derivatives_.push_back(std::move(next_slope).value_or(next));
    }
  }

private:
  template <class Starter, class System>
  static void advance(Starter& starter, System& f, state& x, const state& slope, const time& t,
                      const time& dt) {
    if constexpr (std::is_same_v<Starter, OwnStarter>) {
      starter.do_step(std::ref(f), x, slope, t, dt);
    } else {
      prepare_starter(starter, x);
      if constexpr (can_do_step<Starter, System, state, time>) {
        starter.do_step(f, x, t, dt);
      } else {
        starter.do_step_dxdt_impl(f, x, slope, t, dt);
      }
    }
  }

  // The oldest first.
  std::vector<state> derivatives_;
  bool is_under_way_ = false;
};

} // namespace odeint_fuzzy::detail
