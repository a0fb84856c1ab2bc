#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <functional>
#include <limits>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/adapter/detail/passes.hpp>
#include <odeint_fuzzy/state/detail/validity.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/commit.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/step_plan.hpp>
#include <odeint_fuzzy/stepper/detail/implicit/coupled_stages.hpp>
#include <odeint_fuzzy/stepper/detail/run/buffer_set.hpp>

namespace odeint_fuzzy::detail {

// Holds the input vector of a general linear method, and takes its steps. It knows nothing of
// cases or restarts: `f` is the system for the ends.
template <class Method, class State, class Value, class Time, class Operations>
class engine {
  using plan = step_plan<Method>;
  using real = real_t<State>;
  static constexpr std::size_t stages = plan::stages;
  static constexpr std::size_t values = plan::values;
  static constexpr auto usual = plan::arrange(false);
  static constexpr auto forgetful = plan::arrange(plan::is_adams);

public:
  static constexpr std::size_t buffer_count = usual.roles;

  static constexpr bool has_newton = plan::has_implicit_stage() && can_flatten<State>;
  std::conditional_t<has_newton, implicit_stages<State, Time>, plain_iteration<real>> implicit;

  // The state that the last step returned, or the one it began with if it is not accepted yet.
  State& state() { return role(0); }
  const State& state() const { return buffers_[0]; }

  bool has_state() const { return buffers_.size() > 0; }
  State& input_value(std::size_t j) { return role(j); }

  // Starts from x alone.
  void begin(const State& x) {
    buffers_ = buffer_set<State, buffer_count>(std::vector<State>(1, x));
    coupled_.restart();
  }

  // Whether load() reads the derivative at the current state.
  static constexpr bool loads_newest() {
    bool reads = false;
    for (std::size_t j = 1; j < values; ++j) {
      reads = reads || (j != plan::deferred &&
                        (plan::steps_back(j) == 0 || plan::steps_back(j) == plan::none));
    }
    return reads;
  }

  // Builds the input vector from the derivatives at the last steps and the states before the
  // current one, the newest first.
  template <class Algebra>
  void load(Algebra& algebra, std::vector<State> derivatives, const std::vector<State>& states,
            const Value& dt) {
    std::vector<State> loaded;
    loaded.reserve(buffer_count);
    loaded.push_back(std::move(state()));
    for (std::size_t j = 1; j < buffer_count; ++j) {
      if (plan::is_adams && j < values) {
        loaded.push_back(std::move(derivatives[j - 1]));
        continue;
      }
      loaded.push_back(loaded.front());
      if constexpr (!plan::is_adams && values > 1) {
        if (const std::size_t back = j < values ? plan::steps_back(j, 0) : plan::none;
            back != plan::none && back > 0) {
          // On a stiff problem, derivatives say little about the states between them.
          loaded[j] = states[back - 1];
        } else if (j < values) {
          interpolate_input(algebra, loaded[j], Method::inputs[j], derivatives, dt,
                            std::make_index_sequence<plan::nodes>{});
        }
      }
    }
    buffers_ = buffer_set<State, buffer_count>(std::move(loaded));
  }

  template <class Number>
  void set_weights(const tableau<stages, values, Number>& method, const Value& dt) {
    // The other rows of an Adams method only shift its history.
    for (std::size_t row = 0; row < (plan::is_adams ? stages + 1 : plan::size); ++row) {
      for (std::size_t column = 0; column < plan::size; ++column) {
        auto weight = convert<Value>(entry(method, row, column));
        if (plan::is_rate(column) && !plan::gives_rate(row)) {
          weight *= dt;
        } else if (!plan::is_rate(column) && plan::gives_rate(row) && weight != 0) {
          weight /= dt;
        }
        weights_[row][column] = static_cast<real>(weight);
      }
    }
  }

  // Where a step leaves its copy of the new state.
  State& next_state(bool forget_newest) {
    return role(forget_newest ? forgetful.before[0] : usual.before[0]);
  }

  // Forms the new state and returns the findings. Afterwards, either accept() the step, or go back
  // to state() and begin again. If the state is `Shown`, x gets the new one too, unless this
  // throws, and state() gets an edit of x. Otherwise x is state() itself.
  template <bool Shown, class Algebra, class System>
  ODEINT_FUZZY_INLINE unsigned step(Algebra& algebra, System& f, State& x, const Time& t,
                                    const Time& dt, step_options options) {
    if constexpr (Shown && plan::active_stages > 0) {
      // Stages built on a history that is not x's could take the system out of its domain.
      if (differ(x, state())) {
        state() = x;
        return finding::edited;
      }
    }
    if constexpr (plan::deferred != 0) {
      f(x, role(plan::deferred), t, !options.exchange_sum);
    }
    run_stages(algebra, f, t, dt, std::make_index_sequence<plan::active_stages>{});
    form_outputs(algebra, std::make_index_sequence<values>{});

    std::atomic<unsigned> findings{0};
    with_commit<Shown>(
        options, false, &findings, [&](const auto& operation, auto&... terms) ODEINT_FUZZY_KERNEL {
          for_each(algebra, operation, x, state(), next_state(options.forget_newest), terms...);
        });
    if (implicit.is_needed && options.watch_gaps &&
        implicit.leaps(state(), next_state(options.forget_newest))) {
      findings |= finding::fast_transient;
    }
    return distribution<State>::reduce(x, findings.load(std::memory_order_relaxed),
                                       std::bit_or<>{});
  }

  // Calls use(commit, its terms...), for a step of the method or one that is fused with its system.
  template <bool Shown, class Use>
  ODEINT_FUZZY_INLINE auto with_commit(step_options options, bool has_cases,
                                       std::atomic<unsigned>* findings, Use use) {
    return with_terms<stages, 1>([&](auto... column) ODEINT_FUZZY_KERNEL {
      const auto with = [&](auto may_exchange) ODEINT_FUZZY_KERNEL {
        using operation = commit<real, plan::at(stages, 0) == 1, Shown, may_exchange,
                                 std::make_index_sequence<sizeof...(column)>>;
        return use(operation{weights_[stages][0], {weights_[stages][column]...}, options, findings},
                   role(column)...);
      };
      return options.exchange_sum || has_cases || (!Shown && options.watch_gaps)
                 ? with(std::bool_constant<is_fuzzy_state<State>>{})
                 : with(std::false_type{});
    });
  }

  // Outputs become inputs by a change of roles: no data moves.
  ODEINT_FUZZY_INLINE void accept(bool forget_newest) {
    if (forget_newest) {
      rearrange<true>(std::make_index_sequence<buffer_count>{});
    } else {
      rearrange<false>(std::make_index_sequence<buffer_count>{});
    }
  }

private:
  State& role(std::size_t j) { return buffers_[j]; }

  template <bool ForgetNewest, std::size_t... Role>
  ODEINT_FUZZY_INLINE void rearrange(std::index_sequence<Role...> /*roles*/) {
    buffers_.permute(std::index_sequence<(ForgetNewest ? forgetful : usual).before[Role]...>{});
  }

  // Calls use(columns...) with the row's non-zero columns from First on.
  template <std::size_t Row, std::size_t First = 0, class Use>
  ODEINT_FUZZY_INLINE static auto with_terms(Use use) {
    return with_terms<Row, First>(use, std::make_index_sequence<plan::terms(Row, First).size>{});
  }
  template <std::size_t Row, std::size_t First, class Use, std::size_t... Term>
  ODEINT_FUZZY_INLINE static auto with_terms(Use use, std::index_sequence<Term...> /*terms*/) {
    [[maybe_unused]] constexpr auto columns = plan::terms(Row, First);
    return use(std::integral_constant<std::size_t, columns.at[Term]>{}...);
  }

  template <std::size_t Row, class Algebra>
  void form_row(Algebra& algebra, State& out) {
    with_terms<Row>([&](auto... column) {
      if constexpr (sizeof...(column) == 0) {
        for_each(algebra, scale_sum<Operations>(real(0)), out, std::as_const(state()));
      } else {
        for_each(algebra, scale_sum<Operations>(weights_[Row][column]...), out,
                 std::as_const(role(column))...);
      }
    });
  }

  template <class Algebra, std::size_t... Output>
  void form_outputs(Algebra& algebra, std::index_sequence<Output...> /*outputs*/) {
    const auto form = [&](auto j) {
      if constexpr (j > 0 && plan::moved_from(j) == plan::none) {
        form_row<stages + j>(algebra, role(usual.before[j]));
      }
    };
    (form(std::integral_constant<std::size_t, Output>{}), ...);
  }

  template <std::size_t Stage>
  static Time time_of(const Time& t, const Time& dt) {
    return t + convert<Time>(plan::method.c[Stage]) * dt;
  }

  template <class Algebra, class System, std::size_t... Stage>
  void run_stages(Algebra& algebra, System& f, const Time& t, const Time& dt,
                  std::index_sequence<Stage...> /*stages*/) {
    [[maybe_unused]] const auto run = [&](auto i) {
      [[maybe_unused]] const Time time = time_of<i>(t, dt);
      if constexpr (plan::coupled.holds(i)) {
        if constexpr (i == plan::coupled.first) {
          solve_stages<i>(algebra, f, t, dt, std::make_index_sequence<plan::coupled.size()>{});
        }
      } else if constexpr (plan::is_implicit(i)) {
        solve_stages<i>(algebra, f, t, dt, std::index_sequence<0>{});
      } else if constexpr (plan::copied(i) != plan::none) {
        f(role(plan::copied(i)), role(values + i), time);
      } else {
        form_row<i>(algebra, role(plan::stage_role));
        f(role(plan::stage_role), role(values + i), time);
      }
    };
    (run(std::integral_constant<std::size_t, Stage>{}), ...);
  }

  // A first value for a stage's derivative: Adams methods extrapolate their history.
  template <class Algebra, class System, std::size_t... Node>
  void guess(Algebra& algebra, System& f, State& derivative, const Time& t,
             std::index_sequence<Node...> /*nodes*/) {
    if constexpr (plan::is_adams) {
      constexpr auto weights = interpolation_weights(past_steps<double, plan::nodes>(), plan::nodes,
                                                     [](std::size_t) { return 1.0; });
      for_each(algebra, scale_sum<Operations>(static_cast<real>(weights[Node])...), derivative,
               std::as_const(role(Node + 1))...);
    } else {
      f(state(), derivative, t);
    }
  }

  // Solves for the derivatives of stages First + N: a single implicit one, or the coupled ones.
  template <std::size_t First, class Algebra, class System, std::size_t... N>
  void solve_stages(Algebra& algebra, System& f, const Time& t, const Time& dt,
                    std::index_sequence<N...> group) {
    if constexpr (has_newton) {
      if (!implicit.is_needed) {
        try {
          return iterate_stages<First>(algebra, f, t, dt, group);
        } catch (const convergence_error&) {
        } catch (const non_finite_error&) {
        } catch (const std::domain_error&) {
          // An iteration that diverges may end in any of these.
        }
      }
      newton_stages<First>(algebra, f, t, dt, group);
      implicit.is_needed = true;
    } else {
      iterate_stages<First>(algebra, f, t, dt, group);
    }
  }

  template <std::size_t First, class Algebra, class System, std::size_t... N>
  void newton_stages(Algebra& algebra, System& f, const Time& t, const Time& dt,
                     std::index_sequence<N...> /*group*/) {
    const std::array times{time_of<First + N>(t, dt)...};
    State& stage = role(plan::stage_role);
    State& derivative = role(values + First);
    // With their own derivatives at zero, the rows give what is known of the stages.
    (for_each(algebra, scale_sum<Operations>(real(0)), role(values + First + N),
              std::as_const(state())),
     ...);
    if constexpr (sizeof...(N) == 1) {
      form_row<First>(algebra, derivative);
      require_finite(derivative, times[0]);
      stage = state();
      implicit.solve(f, times[0], weights_[First][values + First], derivative, stage, derivative);
    } else {
      (form_row<First + N>(algebra, role(plan::stage_role + N)), ...);
      (require_finite(role(plan::stage_role + N), times[N]), ...);
      const auto row = [](std::size_t i) {
        return std::array{static_cast<real>(convert<Value>(plan::method.A[i][First + N]))...};
      };
      coupled_.solve(f, implicit, {row(First + N)...}, times, static_cast<real>(dt), state(),
                     {&role(plan::stage_role + N)...}, {&role(values + First + N)...});
      const real diagonal = (weights_[First + N][values + First + N] + ...) / sizeof...(N);
      implicit.require_growth_followed(f, times.back(), diagonal, state(), stage);
    }
  }

  // Fixed-point iteration, until no component changes by more than the tolerance of its own size.
  template <std::size_t First, class Algebra, class System, std::size_t... N>
  void iterate_stages(Algebra& algebra, System& f, const Time& t, const Time& dt,
                      std::index_sequence<N...> /*group*/) {
    const std::array times{time_of<First + N>(t, dt)...};
    const Time& time = times.back();
    const auto require_finite_stages = [&] {
      (require_finite(role(plan::stage_role + N), times[N]), ...);
    };
    guess(algebra, f, role(values + First), t, std::make_index_sequence<plan::nodes>{});
    for (std::size_t n = 1; n < sizeof...(N); ++n) {
      role(values + First + n) = role(values + First);
    }
    (form_row<First + N>(algebra, role(plan::stage_role + N)), ...);
    require_finite_stages();
    const State& stage = role(plan::stage_role);
    const auto tolerance = static_cast<double>(implicit.limits.tolerance);
    double previous = std::numeric_limits<double>::infinity();
    for (unsigned iteration = 1;; ++iteration) {
      (f(role(plan::stage_role + N), role(values + First + N), times[N]), ...);
      running_max change;
      running_max relative_change;
      (update_stage<First + N>(algebra, role(plan::stage_role + N), change, relative_change), ...);
      const double now = change.over(stage);
      const double relative = relative_change.over(stage);
      // A component near zero stalls at the rounding noise of the larger ones.
      const auto is_noise = [&] {
        running_max size;
        size.include(largest_end(state()));
        return now <= tolerance * size.over(stage);
      };
      if (relative <= tolerance || (now >= previous && is_noise())) {
        return;
      }
      if (iteration == 1 && !is_finite(now)) {
        require_finite_stages();
      }
      // Giving up early on divergence keeps the system from being called with wild values.
      if (iteration >= implicit.limits.rounds || !(now < 1e3 * previous) ||
          (iteration > 8 && now > 2 * previous)) {
        throw convergence_error(
            message("the implicit stage at t = ", time, " did not converge: after ", iteration,
                    " iterations its relative change is ", relative, ", above the tolerance ",
                    tolerance, ". Take a shorter step"),
            static_cast<double>(time));
      }
      previous = now;
    }
  }

  // Forms a stage's value anew, and notes by how much it has changed.
  template <std::size_t Stage, class Algebra>
  void update_stage(Algebra& algebra, State& stage, running_max& change,
                    running_max& relative_change) {
    with_terms<Stage>([&](auto... column) {
      const auto sum = scale_sum<Operations>(weights_[Stage][column]...);
      const auto update = [&](auto& value, const auto& start, const auto&... terms) {
        auto difference = value;
        sum(value, terms...);
        scale_sum<Operations>(real(1), real(-1))(difference, difference, value);
        const real size = larger(magnitude(value), magnitude(start));
        change.include(magnitude(difference));
        relative_change.include(
            real(magnitude(difference) / (size + (std::numeric_limits<real>::min)())));
      };
      for_each(algebra, update, stage, std::as_const(state()), std::as_const(role(column))...);
    });
  }

  // `out` arrives as the current state.
  template <class Algebra, std::size_t... Node>
  static void interpolate_input(Algebra& algebra, State& out, const input& meaning,
                                const std::vector<State>& derivatives, const Value& dt,
                                std::index_sequence<Node...> /*nodes*/) {
    const auto weights =
        interpolation_weights(past_steps<rational, plan::nodes>(), plan::nodes, [&](std::size_t m) {
          return value_on_power<rational>(meaning, m + 1) * unit_integral<rational>(m);
        });
    const bool is_value = meaning.derivative == 0;
    const Value scale = is_value ? dt : Value(1);
    for_each(algebra,
             scale_sum<Operations>(static_cast<real>(scale * convert<Value>(weights[Node]))...,
                                   real(is_value ? 1 : 0)),
             out, derivatives[Node]..., std::as_const(out));
  }

  buffer_set<State, buffer_count> buffers_;
  std::conditional_t<has_newton && plan::coupled.size() != 0,
                     coupled_stages<State, Time, plan::coupled.size()>, no_coupled_stages>
      coupled_;
  matrix<plan::size, plan::size, real> weights_{};
};

} // namespace odeint_fuzzy::detail
