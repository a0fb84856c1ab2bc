#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/time_tests.hpp>
#include <odeint_fuzzy/system/detail/arguments.hpp>
#include <odeint_fuzzy/system/detail/stand_in.hpp>

// Writing a user's generic system onto a tape.
namespace odeint_fuzzy::detail::proof {

using symbol = stand_in<term>;
template <class Symbol>
using if_symbol = std::enable_if_t<std::is_same_v<Symbol, symbol>, symbol>;

template <class State, class System, class Symbol = symbol>
class recorder {
  template <class Function>
  using role = takes<System, Function, Symbol, double, Symbol>;
  using shapes = shapes_t<State, Symbol>;
  using shape = first_fitting_t<role<function_t<System>>::template as_system, shapes>;
  static_assert(
      !std::is_void_v<shape>,
      "enclosure_stepper runs the system on spans of time too: declare t, like x, dxdt and the "
      "fuzzy parameters, as auto");

public:
  recorder(System& system, const State& x) : system_(system), x_(x) {}

  // The legs so far that have ended where no test names the time.
  std::size_t turns() const { return turns_; }

  template <class Edit>
  leg record_edit(Edit edit, double t) {
    using edited = first_fitting_t<role<Edit>::template as_edit, shapes>;
    static_assert(
        !std::is_void_v<edited>,
        "enclosure_stepper must see into an edit: it is called as edit(x, [value,] parameters...), "
        "with x and the fuzzy parameters declared auto");
    timed_tape written(t, t);
    auto x = inputs_on<edited>(written);
    arguments_.pass(parameters_of(system_), edit, x);
    require_components<Symbol>(x, count_components(x_));
    finish(written, x);
    return {t, t, {written}, true};
  }

  // The first leg on the way. Throws unproved.
  leg record(double from, double to) {
    timed_tape written(from, to);
    std::vector<tape> systems;
    do {
      write(written);
      include(systems, without_repeats(written));
    } while (written.begin_again());
    turns_ += written.ends_at_mark() ? 0U : 1U;
    return {from, written.end(), std::move(systems)};
  }

  // All that may hold within `slack` of t.
  leg record_around(double t, double slack) {
    leg around{t - slack, t + slack, {}};
    for (double from = around.from; from != around.to;) {
      const leg part = record(from, around.to);
      for (const tape& each : part.systems) {
        include(around.systems, each);
      }
      from = part.to;
    }
    return around;
  }

private:
  static void include(std::vector<tape>& systems, const tape& one) {
    if (std::find(systems.begin(), systems.end(), one) == systems.end()) {
      systems.push_back(one);
    }
  }

  // Writes the components and the uncertain parameters, and returns the first.
  template <class Shape>
  Shape inputs_on(tape& on) {
    Shape x{};
    assign_values<Symbol>(x, x_, [&](const auto&) {
      return Symbol::of(term::variable(on, operation::input, false));
    });
    arguments_.bind(parameters_of(system_), [&](std::size_t) {
      return Symbol::of(term::variable(on, operation::input, true));
    });
    return x;
  }

  template <class Shape>
  static void finish(tape& on, const Shape& results) {
    for_each_value<Symbol>(results, [&](std::size_t, const Symbol& each) {
      on.derivatives.push_back(each.value.node_on(on));
    });
  }

  void write(tape& on) {
    const auto x = inputs_on<shape>(on);
    shape dxdt = x;
    const Symbol t = Symbol::of(term::variable(on, operation::time, false));
    arguments_.derive(parameters_of(system_), function_of(system_), x, dxdt, t);
    finish(on, dxdt);
  }

  System& system_;
  const State& x_;
  arguments<System, Symbol> arguments_;
  std::size_t turns_ = 0;
};

} // namespace odeint_fuzzy::detail::proof

namespace odeint_fuzzy {

/// Nothing can be proved of a function that the library cannot see into.
template <class Function, class Symbol, class... Others>
detail::proof::if_symbol<Symbol> lift(Function /*f*/, const Symbol& u, const Others&... /*v*/) {
  static_assert(detail::never<Function>,
                "enclosure_stepper can prove nothing of lift or image: write the function out");
  return u;
}
template <class Function, class Symbol, class Search = std::initializer_list<double>>
detail::proof::if_symbol<Symbol> image(Function f, const Symbol& u, Search /*cells*/ = {}) {
  return lift(f, u);
}

} // namespace odeint_fuzzy
