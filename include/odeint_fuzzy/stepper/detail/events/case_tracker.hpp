#pragma once

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/adapter/endpoint_system.hpp>
#include <odeint_fuzzy/state/detail/gap_watch.hpp>
#include <odeint_fuzzy/stepper/detail/events/rule_watch.hpp>

namespace odeint_fuzzy::detail {

// Keeps the case of each component through a run. A step that may hold an event goes through
// finds_event, locate and switch_at, and ends with announce or undo.
template <class State, class Time>
class case_tracker {
  using real = real_t<State>;

public:
  static constexpr unsigned max_switches_in_a_step = 16;

  on_breakdown policy = on_breakdown::raise;
  std::function<void(const switch_event&)> listener;

  void configure(case_list cases) {
    configured_ = std::move(cases);
    run_.set(configured_);
  }
  template <class Rule>
  void set_rule(Rule rule) {
    rule_.rule = std::move(rule);
    run_.sides.clear();
  }

  bool has_rule() const { return static_cast<bool>(rule_.rule); }
  const case_list& cases() const { return run_.cases; }
  std::size_t first() const { return first_; }
  bool exchanges() const { return run_.has_ii; }
  bool watches_gaps(const Time& dt) const {
    return policy != on_breakdown::keep_going && (dt > 0 ? run_.has_ii : run_.has_i);
  }

  // Forgets the run: the cases are the configured ones again.
  void rewind() {
    run_ = {};
    run_.set(configured_);
    gaps_.forget();
  }

  // To be called at every restart.
  void attach(const State& x, const Time& t) {
    const std::size_t total = total_components(x);
    configured_.require_components(total);
    if (std::exchange(total_, total) != total) {
      rewind();
    }
    first_ = first_component(x);
    if constexpr (is_fuzzy_state<State>) {
      gaps_.measure(x);
    }
    if (has_rule()) {
      if (run_.sides.empty()) {
        visit_indexed(
            first_, [&](std::size_t k, const auto&) { run_.sides.push_back(cases()[k]); }, x);
      }
      gaps_.clear();
      if (on_any_rank(x, rule_turns(x, t))) {
        State at = x;
        switch_at(at, t);
        announce();
        settle();
      }
    }
  }

  // Whether the step of dt that ends at (after, t) holds a breakdown or a turn of the rule.
  bool finds_event(const State& before, const State& after, const Time& t, const Time& dt,
                   const gap_tolerance<real>& tolerance = {}) {
    gaps_.clear();
    shrinking_ = shrinking_case(dt);
    if constexpr (is_fuzzy_state<State>) {
      if (watches_gaps(dt)) {
        gaps_.inspect(before, after, dt, cases(), first_, tolerance);
      }
    }
    return on_any_rank(after, rule_turns(after, t) || !gaps_.closed().empty());
  }

  // The distance from t to the first of the events just found. flow(s, y) sets y to the state at
  // t + s. `after` becomes the state there, a rounding error past the event.
  template <class Flow>
  Time locate(const State& before, State& after, const Time& t, const Time& dt, Flow flow) {
    const margin_type at_start = margin(before, t);
    const margin_type at_end = margin(after, t + dt);
    if (at_start < 0 || at_end >= 0) {
      after = before;
      return 0;
    }
    State trial = before;
    margin_type earliest = 1;
    const auto margin_at = [&](margin_type fraction) {
      const Time s = static_cast<Time>(fraction) * dt;
      flow(s, trial);
      const margin_type found = margin(trial, t + s);
      if (found < 0 && fraction < earliest) {
        earliest = fraction;
        after = trial;
      }
      return found;
    };
    const auto resolution =
        static_cast<margin_type>((std::max)(epsilon<Time>(), static_cast<Time>(epsilon<real>())) +
                                 epsilon<Time>() * absolute<Time>(t / dt));
    const auto is_close = [&](margin_type a, margin_type b) {
      return b - a <= 2 * (resolution + epsilon<margin_type>());
    };
    std::uintmax_t iterations = 400;
    boost::math::tools::toms748_solve(margin_at, margin_type{0}, margin_type{1}, at_start, at_end,
                                      is_close, iterations);
    return static_cast<Time>(earliest) * dt;
  }

  // The error to raise for the events that have happened at x, if the policy asks for one.
  std::optional<breakdown_error> error_at(const State& x, const Time& t) {
    if (policy != on_breakdown::raise) {
      return std::nullopt;
    }
    rule_turns(x, t);
    fault first;
    for_each_closed_gap(x, [&](const auto& closed, const auto& u, margin_type left) {
      const bool rule_helps = std::binary_search(rule_.turned().begin(), rule_.turned().end(),
                                                 closed.component - first_) &&
                              run_.sides[closed.component - first_] == shrinking_;
      if (!first.found && left < 0 && !rule_helps) {
        first = fault_at(u, closed.component, outermost_closed(closed, u));
      }
    });
    first = first_on_any_rank(x, first);
    return first.found ? std::optional(breakdown_at(first, static_cast<double>(t), shrinking_))
                       : std::nullopt;
  }

  // Changes the cases for the events that have happened at x, and closes x's noise gaps.
  void switch_at(State& x, const Time& t) {
    if (!before_) {
      before_ = run_;
    }
    std::vector<differentiability> next(total_);
    for (std::size_t k = 0; k < total_; ++k) {
      next[k] = cases()[k];
    }
    switches_.resize(total_);
    std::size_t chattering = total_;
    const auto change = [&](std::size_t k, differentiability to, switch_cause cause) {
      if (next[k] != to) {
        pending_.push_back({static_cast<double>(t), k, std::exchange(next[k], to), to, cause});
        chattering = ++switches_[k] > max_switches_in_a_step ? k : chattering;
      }
    };
    rule_turns(x, t);
    for (const std::size_t k : rule_.turned()) {
      run_.sides[k] = other(run_.sides[k]);
      change(first_ + k, run_.sides[k], switch_cause::rule);
    }
    for_each_closed_gap(x, [&](const auto& closed, auto& u, margin_type left) {
      if (left < 0) {
        change(closed.component, other(shrinking_), switch_cause::breakdown);
        if (gaps_are_within(u, real(2 * closed.noise))) {
          close_gaps(u);
        }
      }
    });
    chattering = distribution<State>::reduce(
        x, chattering, [](std::size_t a, std::size_t b) { return (std::min)(a, b); });
    if (chattering < total_) {
      throw chatter_error(message("component ", chattering, " switched its case more than ",
                                  max_switches_in_a_step, " times in one step, at t = ", t,
                                  ". Each case drives the rule back to the other, or the step is "
                                  "too long for the rule"),
                          static_cast<double>(t));
    }
    const bool all_alike = !distribution<State>::is_spread && total_ > 0 &&
                           std::equal(next.begin() + 1, next.end(), next.begin());
    run_.set(all_alike ? case_list(next.front()) : case_list(std::move(next)));
    // A process follows only its own components, but all must watch for the same things.
    run_.has_i = on_any_rank(x, run_.has_i);
    run_.has_ii = on_any_rank(x, run_.has_ii);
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
      run_ = *std::exchange(before_, std::nullopt);
    }
    pending_.clear();
    settle();
  }

  // Starts the count for chatter again.
  void settle() { switches_.clear(); }

private:
  struct progress {
    case_list cases;
    bool has_i = true, has_ii = false;
    // The case that the rule last asked for. It acts only when that changes.
    std::vector<differentiability> sides;

    void set(case_list next) {
      cases = std::move(next);
      has_i = cases.contains(differentiability::i);
      has_ii = cases.contains(differentiability::ii);
    }
  };

  bool rule_turns(const State& x, const Time& t) { return rule_.turns(x, t, run_.sides); }

  // Negative once one of the events found has happened, and never zero.
  margin_type margin(const State& x, const Time& t) {
    margin_type least = rule_.margin(x, t, run_.sides);
    for_each_closed_gap(
        x, [&](const auto&, const auto&, margin_type left) { least = (std::min)(least, left); });
    least = distribution<State>::reduce(
        x, least, [](margin_type a, margin_type b) { return (std::min)(a, b); });
    return least == 0 ? (std::numeric_limits<double>::min)() : least;
  }

  // Calls visit(closed gap, its number in x, how far it is above its floor).
  template <class AnyState, class Visitor>
  void for_each_closed_gap(AnyState& x, Visitor visit) const {
    if constexpr (is_fuzzy_state<State>) {
      auto next = gaps_.closed().begin();
      visit_indexed(
          first_,
          [&](std::size_t k, auto& u) {
            for (; next != gaps_.closed().end() && next->component == k; ++next) {
              visit(*next, u, static_cast<margin_type>(gap(u, next->index) - next->floor));
            }
          },
          x);
    }
  }

  // Where several levels close at once, rounding decides which is first. Name the outermost.
  template <class Closed, class Number>
  std::size_t outermost_closed(const Closed& first, const Number& u) const {
    for (const Closed& closed : gaps_.closed()) {
      if (closed.component == first.component && gap(u, closed.index) <= closed.noise) {
        return (std::min)(closed.index / 2, u.levels() - 1);
      }
    }
    return 0;
  }

  case_list configured_;
  rule_watch<State, Time> rule_;
  progress run_;
  std::optional<progress> before_;
  std::size_t first_ = 0, total_ = 0;
  differentiability shrinking_ = differentiability::ii;
  gap_watch<real> gaps_;

  std::vector<unsigned> switches_;
  std::vector<switch_event> pending_;
};

} // namespace odeint_fuzzy::detail
