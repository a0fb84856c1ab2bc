#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/stepper/default_starter.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/engine.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/start_up.hpp>
#include <odeint_fuzzy/stepper/detail/run/node_spacing.hpp>

namespace odeint_fuzzy::detail {

// What a fixed-step method knows of its past steps: nothing, what its start-up has collected so
// far, or a whole input vector. Adams methods get variable coefficients for uneven steps.
template <class Method, class State, class Value, class Time, class Algebra, class Operations>
class fixed_history {
  using plan = step_plan<Method>;

public:
  using engine_type = detail::engine<Method, State, Value, Time, Operations>;
  using own_starter = default_starter<Method::order, State, Value, Time, Algebra, Operations>;
  static constexpr std::size_t nodes = (std::max<std::size_t>)(plan::nodes, 1);

  engine_type engine;
  detail::start_up<State, Time, Method::order, nodes, engine_type::loads_newest(),
                   plan::reads_past_states()>
      start_up;
  // Steps that nobody sees are scanned only where they may break down.
  step_options options{}, unshown_options{};

  bool is_running() const { return is_running_; }
  bool is_empty() const { return !is_running_ && !start_up.is_under_way(); }

  // Whether a step of dt can follow the last one without any preparation.
  bool is_steady(const Time& dt) const { return steady_dt_ == dt; }
  void interrupt() { steady_dt_.reset(); }

  void drop() {
    is_running_ = false;
    start_up.abandon();
    interrupt();
  }

  // x may be the engine's own state.
  void begin(const State& x) {
    start_up.begin(x);
    engine.begin(x);
    spacing_ = {};
  }

  // Once start-up is complete.
  void load(Algebra& algebra, const case_tracker<State, Time>& tracker, const Time& dt) {
    options.watch_gaps = tracker.keeps_cuts_nested();
    options.exchange_sum = is_fuzzy_state<State> && plan::is_adams && plan::active_stages == 0 &&
                           tracker.exchanges() && !tracker.cases().is_list();
    unshown_options = options;
    unshown_options.watch_gaps &= tracker.may_shrink(dt) || tracker.has_rule();
    std::vector<State> derivatives = start_up.finish();
    for (std::size_t j = 0; options.exchange_sum && j < derivatives.size(); ++j) {
      exchange_ends(algebra, derivatives[j], tracker.cases(), tracker.first());
    }
    engine.load(algebra, std::move(derivatives), start_up.take_states(), static_cast<Value>(dt));
    is_running_ = true;
  }

  // Of an Adams method: the derivative j + 1 steps back, or null if the next step needs none.
  State* past_derivative(std::size_t j) {
    return is_running_ && j + 1 < nodes ? &engine.input_value(j + 2) : start_up.collected(j);
  }

  bool is_short(const Time& dt) const {
    return plan::is_adams && nodes > 1 && spacing_.is_short(dt);
  }

  // Sets the weights for a step of dt. False if the past nodes lie so close, beside dt, that the
  // weights would magnify rounding error.
  bool prepare(const Time& dt) {
    if constexpr (plan::is_adams) {
      if (!spacing_.is_even(dt)) {
        using number = std::conditional_t<std::is_same_v<Value, float>, double, Value>;
        const auto method = Method::on_nodes(spacing_.template nodes<number>(dt));
        engine.set_weights(method, static_cast<Value>(dt));
        static const double limit = gain_of(Method::coefficients) /
                                    std::cbrt(static_cast<double>(epsilon<real_t<State>>()));
        return gain_of(method) <= limit;
      }
    }
    engine.set_weights(Method::coefficients, static_cast<Value>(dt));
    return true;
  }

  // Notes a step that was not steady.
  void advance(const Time& dt) {
    if (is_running_ && (!plan::is_adams || spacing_.is_even(dt)) && !is_short(dt)) {
      steady_dt_ = dt;
    }
    spacing_.advance(dt);
  }

private:
  bool is_running_ = false;
  std::optional<Time> steady_dt_;
  node_spacing<Time, nodes> spacing_;
};

} // namespace odeint_fuzzy::detail
