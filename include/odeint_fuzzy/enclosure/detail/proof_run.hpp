#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/enclosure/detail/prover.hpp>
#include <odeint_fuzzy/enclosure/detail/recording.hpp>
#include <odeint_fuzzy/system/with_events.hpp>

namespace odeint_fuzzy::detail::proof {

// The generic system within one that may have events, or be an inclusion.
template <class System>
auto& model_of(System& system) {
  if constexpr (is_inclusion_system<std::remove_const_t<bare_t<System>>>) {
    return system_access::inner(bare(system));
  } else {
    return bare(system);
  }
}
template <class System>
using model_t = std::remove_reference_t<decltype(model_of(std::declval<System&>()))>;

// Takes a prover to an output, leg by leg and through the system's edits. Its cuts then hold within
// `slack` of that time. It stops at an event that lies so near, whose edit is the next step's.
template <class Prover, class System, class State>
void prove_up_to(Prover& run, System& system, const State& x, [[maybe_unused]] double& frontier,
                 double end, double slack, std::size_t max_steps) {
  recorder<State, model_t<System>> record(model_of(system), x);
  const auto go_to = [&](double to, bool is_last) {
    do {
      if (record.turns() > max_steps) {
        give_up(run.time(), phrase("the tests on t turn over ", max_steps,
                                   " times (max_steps) before the next output"));
      }
      leg part = record.record(run.time(), to);
      auto around =
          is_last && part.to == to ? std::optional(record.record_around(end, slack)) : std::nullopt;
      run.advance(std::move(part), std::move(around));
    } while (run.time() != to);
  };
  try {
    if constexpr (is_eventful<System>) {
      const auto& events = timed_events_of(system);
      events.times.walk(
          frontier, run.time(), end, {0, slack / 2},
          [&](const timetable::entry& met, double t) {
            events.with_edit(
                met, [&](auto& edit) { run.advance(record.record_edit(edit, t), std::nullopt); });
          },
          [&](double from, double to, const time_window& window) {
            go_to(to > from ? (std::min)(to, (std::max)(from, window.next)) : to, to == end);
          });
    } else {
      go_to(end, true);
    }
  } catch (const unproved& doubt) {
    give_up(run.time(), phrase_for(doubt));
  }
}

} // namespace odeint_fuzzy::detail::proof
