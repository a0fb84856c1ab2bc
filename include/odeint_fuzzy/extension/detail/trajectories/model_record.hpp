#pragma once

#include <any>
#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/row_quantity.hpp>
#include <odeint_fuzzy/system/detail/timetable.hpp>

namespace odeint_fuzzy::detail {

// A user's edit, on one trajectory's row and its point. Each thread needs its own copy.
template <class T>
using row_edit =
    std::function<void(const input_space<T>&, T* row, const T* point, std::size_t table_row)>;

template <class T, class Time>
class event_watch;
template <class T, class Time>
struct step_view;

template <class T, class Time>
struct row_event {
  // Empty if its times are in the timetable.
  row_quantity<T, Time> g;
  row_edit<T> edit;
  bool stops = false;
};

// All of a system but its equations, as it was on some legs of a run: crisp parameters and events
// may change from one leg to the next.
template <class T, class Time>
struct model_record {
  // A shared_ptr to the tuple of them.
  std::any parameters;
  // Null without events.
  std::shared_ptr<const timetable> times;
  std::vector<row_event<T, Time>> events;
  // Null unless an event has a g, so that other models do not compile it.
  Time (event_watch<T, Time>::*find_rises)(const step_view<T, Time>&) = nullptr;

  bool has_crossings() const { return find_rises != nullptr; }

  // Null if they are of another type, which a run allows only while their values stay the same.
  template <class Parameters>
  const Parameters* parameters_as() const {
    const auto* const held = std::any_cast<std::shared_ptr<const Parameters>>(&parameters);
    return held != nullptr ? held->get() : nullptr;
  }
};

} // namespace odeint_fuzzy::detail
