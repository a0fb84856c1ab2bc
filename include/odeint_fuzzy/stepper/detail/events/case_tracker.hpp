#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/adapter/endpoint_system.hpp>
#include <odeint_fuzzy/stepper/detail/events/event_search.hpp>

namespace odeint_fuzzy::detail {

// Keeps the case of each component through a run. A step that may hold an event goes through
// suspects_event, end_at_event and switch_at, and ends with announce or undo.
template <class State, class Time>
class case_tracker {
public:
  static constexpr unsigned max_switches_in_a_step = 16;

  on_breakdown policy = on_breakdown::raise;
  std::function<void(const switch_event&)> listener;

  void configure(case_list cases) {
    configured_ = std::move(cases);
    record_.set(configured_);
  }
  template <class Rule>
  void set_rule(Rule rule) {
    search_.rule.function = std::move(rule);
    record_.sides.clear();
  }
  void set_tolerance(const gap_tolerance<real_t<State>>& tolerance) {
    search_.tolerance = tolerance;
  }

  real_t<State> narrowest(const State& x, const gap_tolerance<real_t<State>>& unit) const {
    const auto least = static_cast<double>(search_.gaps.narrowest(unit));
    return static_cast<real_t<State>>(distribution<State>::reduce(x, least, smaller<double>));
  }

  bool has_rule() const { return static_cast<bool>(search_.rule.function); }
  const case_list& cases() const { return record_.cases; }
  std::size_t first() const { return search_.first; }
  bool exchanges() const { return record_.has_ii; }
  bool keeps_cuts_nested() const {
    return is_fuzzy_state<State> && policy != on_breakdown::keep_going;
  }
  bool may_break_down(const Time& dt) const { return keeps_cuts_nested() && may_shrink(dt); }

  bool may_grow(const Time& dt) const { return dt > 0 ? record_.has_i : record_.has_ii; }
  bool may_shrink(const Time& dt) const { return may_grow(-dt); }

  // Forgets the run: the cases are the configured ones again.
  void rewind() {
    record_ = {};
    record_.set(configured_);
    search_.gaps.forget();
    total_.reset();
  }

  // To be called at every restart.
  void attach(const State& x, const Time& t, const Time& dt) {
    const std::size_t total = total_components(x);
    configured_.require_components(total);
    if (total_ != total) {
      rewind();
      total_ = total;
      record_.began = static_cast<long double>(t);
    }
    search_.first = first_component(x);
    shrinking_ = shrinking_case(dt);
    if constexpr (is_fuzzy_state<State>) {
      search_.gaps.measure(x);
      const fault at =
          keeps_cuts_nested()
              ? search_.gaps.find_unordered(
                    x, first(), static_cast<real_t<State>>(record_.age(t, dt)), search_.tolerance)
              : fault{};
      if (at.found) {
        throw unordered_at(at, static_cast<double>(t), names_of(x));
      }
    }
    if (has_rule()) {
      if (record_.sides.empty()) {
        visit_indexed(
            first(), [&](std::size_t k, const auto&) { record_.sides.push_back(cases()[k]); }, x);
      }
      if (search_.suspects(record_, false, x, x, t, dt)) {
        State at = x;
        switch_at(at, t);
        announce();
        settle();
      }
    }
  }

  // Whether the step of dt that ends at (after, t) may hold a breakdown or a turn of the rule.
  bool suspects_event(const State& before, const State& after, const Time& t, const Time& dt) {
    return search_.suspects(record_, may_break_down(dt), before, after, t, dt);
  }

  // Ends that step_span at its first event. False if it holds none after all.
  template <class Span>
  bool end_at_event(Span& step, const global_error& error) {
    return search_.end_at_first(record_, may_break_down(step.dt), step, error);
  }

  // Closes the gaps of the components whose width can only grow. True if another one is left with
  // an inversion, so that users must be shown a copy with nested cuts.
  bool close_growing_gaps(State& x) const {
    bool is_left = false;
    if constexpr (is_fuzzy_state<State>) {
      if (!keeps_cuts_nested()) {
        return false;
      }
      visit_indexed(
          first(),
          [&](std::size_t k, auto& u) {
            if (cases()[k] != shrinking_) {
              close_gaps(u);
            } else {
              is_left = is_left || may_be_inverted(u);
            }
          },
          x);
      is_left = on_any_rank(x, is_left);
    }
    return is_left;
  }

  // The error to raise for the events that have happened at x, if the policy asks for one.
  std::optional<breakdown_error> error_at(const State& x, const Time& t) {
    if (policy != on_breakdown::raise) {
      return std::nullopt;
    }
    search_.rule.turns(x, t, record_.sides);
    fault at;
    search_.for_each_closed_gap(x, [&](const auto& closed, const auto& u, margin_type left) {
      if (!at.found && left < 0 && !search_.rule_leaves(record_, closed.component, shrinking_)) {
        at = fault_at(u, closed.component, closed.ends.outer_level());
      }
    });
    at = first_on_any_rank(x, at);
    return at.found
               ? std::optional(breakdown_at(at, static_cast<double>(t), shrinking_, names_of(x)))
               : std::nullopt;
  }

  // Changes the cases for the events that have happened at x. Noise must not grow with a width, so
  // it then closes x's gaps.
  void switch_at(State& x, const Time& t) {
    if (!before_) {
      before_ = record_;
    }
    const std::size_t total = total_.value_or(0);
    std::vector<differentiability> next(total);
    for (std::size_t k = 0; k < total; ++k) {
      next[k] = cases()[k];
    }
    switches_.resize(total);
    record_.switched.resize(count_components(x), record_.began);
    std::size_t chattering = total;
    const auto change = [&](std::size_t k, differentiability to, switch_cause cause) {
      if (next[k] != to) {
        pending_.push_back({static_cast<double>(t), k, std::exchange(next[k], to), to, cause});
        record_.switched[k - first()] = static_cast<long double>(t);
        chattering = ++switches_[k] > max_switches_in_a_step ? k : chattering;
      }
    };
    search_.rule.turns(x, t, record_.sides);
    for (const std::size_t k : search_.rule.turned()) {
      record_.sides[k] = other_case(record_.sides[k]);
      change(first() + k, record_.sides[k], switch_cause::rule);
    }
    search_.for_each_closed_gap(x, [&](const auto& closed, const auto&, margin_type left) {
      if (left < 0) {
        change(closed.component, other_case(shrinking_), switch_cause::breakdown);
      }
    });
    chattering = distribution<State>::reduce(
        x, chattering, [](std::size_t a, std::size_t b) { return (std::min)(a, b); });
    if (chattering < total) {
      throw chatter_error(
          message(component_label(names_of(x), chattering), " switched its case more than ",
                  max_switches_in_a_step, " times in one step, at t = ", t,
                  ". Each case drives the rule back to the other, or the step is "
                  "too long for the rule"),
          static_cast<double>(t));
    }
    const bool all_alike = !distribution<State>::is_spread && total > 0 &&
                           std::equal(next.begin() + 1, next.end(), next.begin());
    record_.set(all_alike ? case_list(next.front()) : case_list(std::move(next)));
    // A process follows only its own components, but all must watch for the same things.
    record_.has_i = on_any_rank(x, record_.has_i);
    record_.has_ii = on_any_rank(x, record_.has_ii);
    if constexpr (is_fuzzy_state<State>) {
      search_.gaps.measure(x);
    }
    close_growing_gaps(x);
  }

  // Tells the listener of the switches since the last call, and keeps them.
  void announce() {
    for (const switch_event& event : std::exchange(pending_, {})) {
      if (listener) {
        listener(event);
      }
    }
    before_.reset();
  }

  // Takes back the switches of a step that failed.
  void undo() {
    if (before_) {
      record_ = *std::exchange(before_, std::nullopt);
    }
    pending_.clear();
    settle();
  }

  // Starts the count for chatter again.
  void settle() { switches_.clear(); }

private:
  case_list configured_;
  case_record record_;
  std::optional<case_record> before_;
  event_search<State, Time> search_;
  // The number of components on all ranks, once a run has begun.
  std::optional<std::size_t> total_;
  differentiability shrinking_ = differentiability::ii;

  std::vector<unsigned> switches_;
  std::vector<switch_event> pending_;
};

} // namespace odeint_fuzzy::detail
