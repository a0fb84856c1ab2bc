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

template <class State, class System, class Symbol = symbol>
class recorder {
  using symbols = nearest_crisp_t<State, Symbol>;
  using passed = arguments<System, Symbol, double>;
  static_assert(
      passed::template accepts<decltype(function_of(std::declval<System&>())), const symbols&,
                               symbols&, const Symbol&>::value,
      "enclosure_stepper runs the system on spans of time too: declare t, like x, dxdt and the "
      "fuzzy parameters, as auto");

public:
  recorder(System& system, std::size_t components)
      : system_(system), components_(components), arguments_(parameters_of(system)) {}

  // The first leg on the way. Throws unproved.
  leg record(double from, double to) {
    timed_tape written(from, to);
    std::vector<tape> systems;
    do {
      write(written);
      include(systems, written);
    } while (written.begin_again());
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

  void write(tape& on) {
    auto x = sized_state<symbols, Symbol>(components_);
    symbols dxdt = x;
    for_each_value<Symbol>(x, [&](std::size_t, Symbol& each) {
      each = Symbol::of(term::variable(on, operation::input, false));
    });
    arguments_.bind(
        [&](std::size_t) { return Symbol::of(term::variable(on, operation::input, true)); });
    const Symbol t = Symbol::of(term::variable(on, operation::time, false));
    arguments_.pass(function_of(system_), std::as_const(x), dxdt, t);
    require_components<Symbol>(dxdt, components_);
    for_each_value<Symbol>(dxdt, [&](std::size_t, const Symbol& each) {
      on.derivatives.push_back(each.value.node_on(on));
    });
  }

  System& system_;
  std::size_t components_;
  passed arguments_;
};

} // namespace odeint_fuzzy::detail::proof

namespace odeint_fuzzy {

/// Nothing can be proved of a function that the library cannot see into.
template <class Function, class... Others>
detail::proof::symbol lift(Function /*f*/, const detail::proof::symbol& u, const Others&... /*v*/) {
  static_assert(detail::never<Function>,
                "enclosure_stepper can prove nothing of lift or image: write the function out");
  return u;
}
template <class Function, class Search = std::initializer_list<double>>
detail::proof::symbol image(Function f, const detail::proof::symbol& u, Search /*cells*/ = {}) {
  return lift(f, u);
}

} // namespace odeint_fuzzy
