#pragma once

#include <boost/numeric/odeint/integrate/max_step_checker.hpp>
#include <boost/numeric/odeint/integrate/null_observer.hpp>
#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <cstddef>
#include <functional>
#include <string>
#include <type_traits>

#include <odeint_fuzzy/adapter/detail/passes.hpp>
#include <odeint_fuzzy/stepper/detail/run/other_ranges.hpp>
#include <odeint_fuzzy/stepper/detail/run/walks.hpp>
#include <odeint_fuzzy/system/detail/inclusion_hint.hpp>

namespace odeint_fuzzy::detail {

// Not for a derived class, which may have a do_step of its own.
template <class Stepper>
inline constexpr bool follows_walks = false;

template <class Stepper>
bool is_stiff(const Stepper& /*stepper*/, long /*last choice*/) {
  return false;
}
template <class Stepper>
auto is_stiff(const Stepper& stepper, int /*first choice*/) -> decltype(stepper.is_stiff()) {
  return stepper.is_stiff();
}
template <class Dense>
auto is_stiff(const Dense& dense, int /*first choice*/) -> decltype(dense.stepper().is_stiff()) {
  return dense.stepper().is_stiff();
}

struct no_checker {
  void operator()() {}
  void reset() {}
};

// The loops of odeint's drivers, with the same steps and observations, on one stepper throughout.
// They hold at any scale of time, and never step past the end.
template <class Stepper, class System, class State, class Observer, class Checker>
class drive {
  using category = typename Stepper::stepper_category;
  static constexpr bool is_controlled =
      std::is_base_of_v<boost::numeric::odeint::controlled_stepper_tag, category>;
  static constexpr bool is_dense =
      std::is_base_of_v<boost::numeric::odeint::dense_output_stepper_tag, category>;
  static constexpr bool is_adaptive = is_controlled || is_dense;
  // A user's own checker may look at x.
  static constexpr bool only_counts =
      std::is_same_v<Checker, no_checker> ||
      std::is_same_v<Checker, boost::numeric::odeint::max_step_checker>;

  using own_time = typename Stepper::time_type;
  // Whole numbers cannot hold the times between them.
  template <class Given>
  using time_for = std::conditional_t<std::is_integral_v<Given>, own_time, Given>;
  template <class Given>
  using grid = even_outputs<time_for<Given>, Given>;

public:
  static constexpr bool is_observed =
      !std::is_same_v<Observer, boost::numeric::odeint::null_observer>;
  static constexpr bool has_checker = !std::is_same_v<Checker, no_checker>;

  drive(Stepper& stepper, System& system, State& x, Observer& observer, Checker& checker)
      : stepper_(stepper), system_(system), x_(x), observer_(observer), checker_(checker) {}

  template <class Given>
  std::size_t integrate_const(const Given& start, const Given& end, const Given& dt) {
    // odeint's does the same, and so never calls that checker.
    if constexpr (!is_observed && !std::is_same_v<Checker, no_checker>) {
      no_checker none;
      return drive<Stepper, System, State, Observer, no_checker>(stepper_, system_, x_, observer_,
                                                                 none)
          .integrate_adaptive(start, end, dt);
    } else {
      const auto outputs = grid<Given>::until(real_time(start), real_time(end), real_time(dt));
      plan(outputs.rule());
      return on_even_outputs(outputs);
    }
  }

  template <class Given>
  Given integrate_n_steps(const Given& start, const Given& dt, std::size_t count) {
    const auto outputs = grid<Given>::counted(real_time(start), real_time(dt), count);
    plan(outputs.rule());
    on_even_outputs(outputs);
    return static_cast<Given>(outputs.at(count));
  }

  template <class Iterator, class Given>
  std::size_t integrate_times(Iterator first, Iterator last, const Given& dt) {
    if (first == last) {
      return 0;
    }
    using time = time_for<Given>;
    using shown =
        std::conditional_t<std::is_integral_v<std::decay_t<decltype(*first)>>, Given, time>;
    const listed_outputs<time, Iterator, shown> outputs(first, last, real_time(dt), is_adaptive);
    plan(outputs.rule());
    if constexpr (is_adaptive) {
      return on_outputs(outputs);
    } else {
      return follow(
          listed_walk<time, listed_outputs<time, Iterator, shown>, drive>(outputs, *this));
    }
  }

  template <class Given>
  std::size_t integrate_adaptive(const Given& start, const Given& given_end,
                                 const Given& given_dt) {
    using time = time_for<Given>;
    time t = real_time(start);
    time dt = real_time(given_dt);
    const time end = real_time(given_end);
    require_span(t, end, dt);
    const auto rule = time_rule<time>::up_to(t, end, dt, is_adaptive);
    plan(rule);
    if constexpr (is_dense) {
      stepper_.initialize(x_, t, dt);
      for (observer_(stepper_.current_state(), t); rule.leaves_a_step(t, end);) {
        t = dense_step(end);
        observer_(stepper_.current_state(), t);
      }
      copy_state<typename Stepper::state_type>(stepper_.current_state(), x_);
    } else if constexpr (is_controlled) {
      for (observe(t); rule.leaves_a_step(t, end); observe(t)) {
        controlled_step(t, dt, end);
      }
    } else {
      const auto outputs = grid<Given>::until(t, end, dt);
      on_even_outputs(outputs);
      if (t = outputs.last(); rule.leaves_a_step(t, end)) {
        stepper_.do_step(system(), x_, t, step_within(t, time(end - t), end));
        count_step();
        observe(given_end);
      }
    }
    return steps_;
  }

  ODEINT_FUZZY_INLINE void count_step() {
    ++steps_;
    try {
      checker_();
    } catch (boost::numeric::odeint::no_progress_error& error) {
      if (is_stiff(stepper_, 0)) {
        error = boost::numeric::odeint::no_progress_error(
            error.what() + std::string(" The problem is stiff: use adaptive_bdf_glm"));
      }
      rethrow_for<System>();
    }
  }

  template <class Time>
  ODEINT_FUZZY_INLINE void observe([[maybe_unused]] Time t) {
    if constexpr (is_observed) {
      call_observer(t);
    }
    checker_.reset();
  }

private:
  template <class Given>
  static time_for<Given> real_time(const Given& t) {
    return static_cast<time_for<Given>>(t);
  }

  template <class Time>
  void plan(const time_rule<Time>& rule) {
    clock_of(stepper_).plan(rule.template as<own_time>());
  }

  template <class Outputs>
  std::size_t on_even_outputs(const Outputs& outputs) {
    if constexpr (is_adaptive) {
      return on_outputs(outputs);
    } else {
      observe(outputs.shown());
      return follow(even_walk(outputs, *this));
    }
  }

  template <class Walk>
  std::size_t follow(Walk walk) {
    // A system that changes itself starts each observed step as a fresh copy.
    using keeps_its_system =
        std::disjunction<std::bool_constant<!is_observed || holds_parameters<System>>,
                         std::is_invocable<const System&, const State&, State&, const own_time&>>;
    constexpr bool leads = follows_walks<Stepper> && only_counts && !is_eventful<System> &&
                           std::is_same_v<State, typename Stepper::state_type>;
    if constexpr (std::conjunction_v<std::bool_constant<leads>, keeps_its_system>) {
      stepper_.follow(system_, x_, walk, time_epsilon<own_time, decltype(walk.t)>());
    } else {
      for (; !walk.is_over(); walk.advance([] {})) {
        stepper_.do_step(system(), x_, walk.t, walk.dt);
      }
    }
    return steps_;
  }

  template <class Outputs>
  std::size_t on_outputs(Outputs outputs) {
    auto dt = outputs.dt;
    if constexpr (is_dense) {
      stepper_.initialize(x_, outputs.time(), dt);
    }
    for (observe(outputs.shown()); !outputs.is_last(); observe(outputs.shown())) {
      auto t = outputs.time();
      outputs.advance();
      if constexpr (is_dense) {
        while (outputs.leaves_a_step(static_cast<decltype(t)>(stepper_.current_time()))) {
          dense_step(outputs.rule().later(outputs.target(), outputs.last()));
        }
        stepper_.calc_state(outputs.target(), x_);
      } else {
        while (outputs.leaves_a_step(t)) {
          controlled_step(t, dt, outputs.target());
        }
      }
    }
    return steps_;
  }

  template <class Time>
  void controlled_step(Time& t, Time& dt, const Time& end) {
    clock_of(stepper_).aim_at(end);
    boost::numeric::odeint::failed_step_checker count_failure;
    for (dt = step_within(t, dt, end);
         stepper_.try_step(system(), x_, t, dt) != boost::numeric::odeint::success;
         dt = step_within(t, dt, end)) {
      count_failure();
    }
    count_step();
  }

  // Returns the time reached.
  template <class Time>
  Time dense_step(const Time& end) {
    clock_of(stepper_).aim_at(end);
    const own_time t = stepper_.current_time();
    const auto dt = step_within<own_time>(t, stepper_.current_time_step(), end);
    if (dt != stepper_.current_time_step()) {
      stepper_.initialize(stepper_.current_state(), t, dt);
    }
    stepper_.do_step(system());
    count_step();
    return static_cast<Time>(stepper_.current_time());
  }

  // A plain system goes by value, as in odeint.
  decltype(auto) system() {
    if constexpr (holds_parameters<System>) {
      return std::cref(system_);
    } else {
      return (system_);
    }
  }

  // A stepper's loop draws in all that it calls, and an observer may be large.
  template <class Time>
  ODEINT_FUZZY_OUTLINE void call_observer(Time t) {
    observer_(x_, t);
  }

  Stepper& stepper_;
  System& system_;
  State& x_;
  Observer& observer_;
  Checker& checker_;
  std::size_t steps_ = 0;
};

template <class Stepper, class System, class State, class Observer, class Checker = no_checker>
auto make_drive(Stepper& stepper, System& system, State& x, Observer& observer,
                Checker&& checker = {}) {
  // These loops make no copies, so the stepper need neither take up a run nor leave one.
  stand_alone(unwrap(stepper));
  return drive(unwrap(stepper), system, x, unwrap(observer), unwrap(checker));
}

} // namespace odeint_fuzzy::detail
