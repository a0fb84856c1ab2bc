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

// The time at which a proof for a step from t begins: that of an edit just before t, if there is
// one, as the last proof has stopped there.
template <class System>
double start_of_proof([[maybe_unused]] System& system,
                      [[maybe_unused]] const event_cursor<double>& cursor, double t) {
  if constexpr (is_eventful<System>) {
    return timed_events_of(system).times.first_due(cursor, t);
  } else {
    return t;
  }
}

// Takes a prover to an output, leg by leg and through the system's edits, each at its exact time.
// It stops at an event that waits for the next step. Its cuts hold from there to the output, and at
// any time that the driver may give for the output.
template <class Prover, class System, class State>
void prove_up_to(Prover& run, System& system, const State& x, event_cursor<double>& cursor,
                 double end, std::size_t max_steps) {
  const double slack = cursor.rule.rounding(end) + cursor.rule.least_step(end) + tiny;
  recorder<State, model_t<System>> record(model_of(system), x);
  const auto go_to = [&](double to, bool is_last) {
    do {
      if (record.turns() > max_steps) {
        give_up(run.time(), phrase("the tests on t turn over ", max_steps,
                                   " times (max_steps) before the next output"));
      }
      leg part = record.record(run.time(), to);
      auto around = is_last && part.to == to
                        ? std::optional(record.record_around(end, slack + std::abs(end - to)))
                        : std::nullopt;
      run.advance(std::move(part), std::move(around));
    } while (run.time() != to);
  };
  try {
    if constexpr (is_eventful<System>) {
      const auto& events = timed_events_of(system);
      events.times.walk(
          cursor, run.time(), end,
          [&](const timetable::entry& met, double) {
            events.with_edit(met, [&](const auto& edit) {
              if (const auto t = static_cast<double>(met.time); run.time() < t) {
                go_to(t, false);
              }
              run.advance(record.record_edit(edit, run.time()), std::nullopt);
            });
          },
          [&](double, double to, const time_window<double>& window) {
            const double stop = (std::max)(run.time(), (std::min)(to, window.next));
            go_to(cursor.rule.is_forward() ? stop : to, to == end);
          });
    } else {
      go_to(end, true);
      cursor.arrive(end);
    }
  } catch (const unproved& doubt) {
    give_up(run.time(), phrase_for(doubt));
  }
}

} // namespace odeint_fuzzy::detail::proof
