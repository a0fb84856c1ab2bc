#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include <odeint_fuzzy/enclosure/detail/paving.hpp>
#include <odeint_fuzzy/enclosure/detail/recording.hpp>
#include <odeint_fuzzy/system/with_events.hpp>

namespace odeint_fuzzy::detail::proof {

// Takes a paving to an output, leg by leg and through the system's edits. Its cuts then hold within
// `slack` of that time. It stops at an event that lies so near, whose edit is the next step's.
template <class Paving, class System, class State>
void prove_up_to(Paving& paving, System& system, const State& x, [[maybe_unused]] double& frontier,
                 double end, double slack, std::size_t max_steps) {
  recorder<State, bare_t<System>> record(bare(system), x);
  const auto go_to = [&](double to, bool is_last) {
    do {
      if (record.turns() > max_steps) {
        give_up(paving.time(), phrase("the tests on t turn over ", max_steps,
                                      " times (max_steps) before the next output"));
      }
      leg part = record.record(paving.time(), to);
      auto around =
          is_last && part.to == to ? std::optional(record.record_around(end, slack)) : std::nullopt;
      paving.advance(std::move(part), std::move(around));
    } while (paving.time() != to);
  };
  try {
    if constexpr (is_eventful<System>) {
      const auto& events = timed_events_of(system);
      events.times.walk(
          frontier, paving.time(), end, {0, slack / 2},
          [&](const timetable::entry& met, double t) {
            events.with_edit(met, [&](auto& edit) {
              paving.advance(record.record_edit(edit, t), std::nullopt);
            });
          },
          [&](double from, double to, const time_window& window) {
            go_to(to > from ? (std::min)(to, (std::max)(from, window.next)) : to, to == end);
          });
    } else {
      go_to(end, true);
    }
  } catch (const unproved& doubt) {
    give_up(paving.time(), phrase_for(doubt));
  }
}

} // namespace odeint_fuzzy::detail::proof
