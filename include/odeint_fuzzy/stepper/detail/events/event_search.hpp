#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/state/detail/gap_watch.hpp>
#include <odeint_fuzzy/stepper/detail/events/case_record.hpp>
#include <odeint_fuzzy/stepper/detail/events/grazing.hpp>
#include <odeint_fuzzy/stepper/detail/events/rule_watch.hpp>

namespace odeint_fuzzy::detail {

// Finds the first event of a step: a turn of the rule, or a breakdown. Afterwards `gaps.closed`
// lists the components that may have broken down there.
template <class State, class Time>
class event_search {
  using real = real_t<State>;
  using closed_gap = typename gap_watch<real>::closed_gap;

public:
  rule_watch<State, Time> rule;
  gap_watch<real> gaps;
  // How far below zero a gap may lie through truncation error, for steppers that know.
  gap_tolerance<real> tolerance;
  // The index of this process's first component.
  std::size_t first = 0;

  // A quick test of the step of dt that ends at (after, t).
  bool suspects(const case_record& record, bool watches_gaps, const State& before,
                const State& after, const Time& t, const Time& dt) {
    inspect(record, watches_gaps, before, after, t, dt);
    return on_any_rank(after, rule.turns(after, t, record.sides) || !gaps.closed.empty());
  }

  // Ends a suspected step at its first event. False if it holds none after all.
  template <class Span>
  bool end_at_first(const case_record& record, bool watches_gaps, Span& step,
                    const global_error& error) {
    const Time whole = step.dt;
    const bool turns = on_any_rank(step.after, !rule.turned().empty());
    if (turns) {
      step.end_at_crossing(
          [&](const State& x, const Time& t) { return rule.margin(x, t, record.sides); });
    }
    // The ends that are furthest out of order show their crossing best, but need not cross first.
    std::vector<closed_gap> located;
    for (int round = 0; round < 32 && step.dt != 0; ++round) {
      inspect(record, watches_gaps, step.before, step.after, Time(step.t + whole), whole);
      remove_grazing(record, step, error);
      if (!on_any_rank(step.after, !gaps.closed.empty())) {
        break;
      }
      const Time length = step.dt;
      step.end_at_crossing([&](const State& x, const Time&) { return least_margin(x); });
      located = gaps.closed;
      if (step.dt == length) {
        break;
      }
    }
    gaps.closed = std::move(located);
    return turns || on_any_rank(step.after, !gaps.closed.empty());
  }

  // Calls visit(closed gap, its number in x, how far it is above its floor).
  template <class AnyState, class Visitor>
  void for_each_closed_gap(AnyState& x, Visitor visit) const {
    if constexpr (is_fuzzy_state<State>) {
      auto next = gaps.closed.begin();
      visit_indexed(
          first,
          [&](std::size_t k, auto& u) {
            if (next != gaps.closed.end() && next->component == k) {
              visit(*next, u, static_cast<margin_type>(next->ends.gap_in(u) - next->floor));
              ++next;
            }
          },
          x);
    }
  }

  // Whether the last call of rule.turns() found it leaving `from` in this component.
  bool rule_leaves(const case_record& record, std::size_t component, differentiability from) const {
    return std::binary_search(rule.turned().begin(), rule.turned().end(), component - first) &&
           record.sides[component - first] == from;
  }

private:
  void inspect(const case_record& record, bool watches_gaps, const State& before,
               const State& after, const Time& t, const Time& dt) {
    gaps.closed.clear();
    if constexpr (is_fuzzy_state<State>) {
      if (watches_gaps) {
        gaps.inspect(before, after, dt, record.cases, first, static_cast<real>(record.age(t, dt)),
                     tolerance);
      }
    }
  }

  margin_type least_margin(const State& x) const {
    margin_type least = (std::numeric_limits<double>::max)();
    for_each_closed_gap(
        x, [&](const auto&, const auto&, margin_type left) { least = (std::min)(least, left); });
    return least;
  }

  // Takes the components whose width only touches zero off the list.
  template <class Span>
  void remove_grazing(const case_record& record, Span& step, const global_error& error) {
    if (!on_any_rank(step.after, !gaps.closed.empty())) {
      return;
    }
    const std::vector<contact> contacts = measure_contacts(record, step, error);
    // The rule may end the shrinking before the gap itself turns.
    constexpr margin_type never = (std::numeric_limits<double>::max)();
    margin_type ahead = never;
    for (const contact& each : contacts) {
      ahead = each.is_shallow() ? (std::min)(ahead, each.time_left()) : ahead;
    }
    ahead = distribution<State>::reduce(step.after, ahead, smaller<margin_type>);
    if (ahead == never) {
      return;
    }
    rule.turns(step.after, Time(step.t + static_cast<Time>(1 + ahead) * step.dt), record.sides);

    // Nothing closes a gap whose derivative is crisp: the method still feels its past.
    std::vector<bool> is_at_rest;
    if (step.slope != nullptr) {
      for_each_closed_gap(*step.slope, [&](const auto& closed, const auto& u, margin_type) {
        is_at_rest.push_back(closed.ends.gap_in(u) == 0 && u.lower(0) == u.upper(0));
      });
    }
    is_at_rest.resize(contacts.size());

    std::vector<closed_gap> broken;
    for (std::size_t n = 0; n < contacts.size(); ++n) {
      const std::size_t k = gaps.closed[n].component;
      if (contacts[n].turns_in_time() ||
          (contacts[n].is_shallow() &&
           (is_at_rest[n] || rule_leaves(record, k, shrinking_case(step.dt))))) {
        gaps.excuse(k - first, static_cast<real>(contacts[n].excusable()));
      } else {
        broken.push_back(gaps.closed[n]);
      }
    }
    gaps.closed = std::move(broken);
  }

  template <class Span>
  std::vector<contact> measure_contacts(const case_record& record, Span& step,
                                        const global_error& error) const {
    const auto gaps_in = [&](const State& x) {
      std::vector<margin_type> found;
      for_each_closed_gap(x, [&](const auto& closed, const auto&, margin_type left) {
        found.push_back(left + static_cast<margin_type>(closed.floor));
      });
      return found;
    };
    State trial = step.before;
    const auto gaps_back = [&](margin_type fraction) {
      step.flow(Time(static_cast<Time>(1 - fraction) * step.dt), trial);
      return gaps_in(trial);
    };
    const std::vector<margin_type> samples[] = {gaps_in(step.before),
                                                gaps_back(2 * contact::spacing),
                                                gaps_back(contact::spacing), gaps_in(step.after)};
    std::vector<contact> contacts;
    for (std::size_t n = 0; n < gaps.closed.size(); ++n) {
      const std::size_t k = gaps.closed[n].component - first;
      const auto size = static_cast<margin_type>(gaps.peak(k).size);
      const auto width = static_cast<margin_type>(gaps.peak(k).width);
      const margin_type age = 1 + (static_cast<margin_type>(step.t) - record.since(k)) /
                                      static_cast<margin_type>(step.dt);
      const margin_type gap[] = {samples[0][n], samples[1][n], samples[2][n], samples[3][n]};
      contacts.emplace_back(gap, error.share(size, width, age), width, absolute(age),
                            8 * static_cast<margin_type>(epsilon<real>()) * size);
    }
    return contacts;
  }
};

} // namespace odeint_fuzzy::detail
