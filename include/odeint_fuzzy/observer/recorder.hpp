#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include <odeint_fuzzy/number/differentiability.hpp>

namespace odeint_fuzzy {

/// Keeps each observed state and time and, as a stepper's `on_switch` listener, each switch.
/// Copies share one record, so it can go to a driver by value.
template <class State, class Time = double>
class recorder {
public:
  void operator()(const State& x, const Time& t) const {
    record_->states.push_back(x);
    record_->times.push_back(t);
  }
  void operator()(const switch_event& event) const { record_->switches.push_back(event); }

  const std::vector<State>& states() const { return record_->states; }
  const std::vector<Time>& times() const { return record_->times; }
  const std::vector<switch_event>& switches() const { return record_->switches; }
  std::size_t size() const { return times().size(); }

  void clear() { *record_ = {}; }

  /// Shows the states to another observer.
  template <class Observer>
  void replay(Observer&& observer) const {
    for (std::size_t n = 0; n < size(); ++n) {
      observer(states()[n], times()[n]);
    }
  }

private:
  struct record {
    std::vector<State> states;
    std::vector<Time> times;
    std::vector<switch_event> switches;
  };
  std::shared_ptr<record> record_ = std::make_shared<record>();
};

} // namespace odeint_fuzzy
