#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/glm/adams.hpp>
#include <odeint_fuzzy/glm/analysis.hpp>

// What the engine works out from a tableau at compile time. Rows and columns are those of entry().
// Each buffer has a role: first the columns, then the stage values, then spares. Role 0 holds a
// copy of the current state.
namespace odeint_fuzzy::detail {

template <std::size_t Capacity>
struct index_list {
  std::array<std::size_t, Capacity> at{};
  std::size_t size = 0;

  constexpr void push(std::size_t index) { at[size++] = index; }
};

struct stage_range {
  std::size_t first, end;

  constexpr std::size_t size() const { return end - first; }
  constexpr bool holds(std::size_t stage) const { return first <= stage && stage < end; }
};

template <class Method>
struct tableau_facts {
  static constexpr auto& method = Method::coefficients;
  static constexpr std::size_t stages = std::decay_t<decltype(method)>::stages;
  static constexpr std::size_t values = std::decay_t<decltype(method)>::values;
  static constexpr std::size_t size = stages + values;
  static constexpr std::size_t none = size;
  static constexpr bool is_adams = std::is_base_of_v<adams_family, Method>;

  static constexpr long double at(std::size_t row, std::size_t column) {
    return convert<long double>(entry(method, row, column));
  }

  // Derivatives are stored divided by h, so that a system writes straight into their buffers.
  static constexpr bool is_rate(std::size_t column) {
    return column >= values || Method::inputs[column].derivative > 0;
  }
  static constexpr bool gives_rate(std::size_t row) {
    return row >= stages && is_rate(row - stages);
  }

  // The non-zero columns from `first` on, the oldest values first so that the newest derivative,
  // which the processor is still waiting for, is added last.
  static constexpr index_list<size> terms(std::size_t row, std::size_t first = 0) {
    index_list<size> list;
    for (std::size_t place = 0; place < size; ++place) {
      const std::size_t column = place < values ? values - 1 - place : place;
      if (column >= first && at(row, column) != 0) {
        list.push(column);
      }
    }
    return list;
  }

  // The column that a row merely copies, or none.
  static constexpr std::size_t copied(std::size_t row) {
    const auto list = terms(row);
    const std::size_t column = list.at[0];
    return list.size == 1 && at(row, column) == 1 && is_rate(column) == gives_rate(row) ? column
                                                                                        : none;
  }

  // The column whose buffer output j takes over, or none.
  static constexpr std::size_t moved_from(std::size_t j) {
    for (std::size_t earlier = 1; earlier < j; ++earlier) {
      if (copied(stages + earlier) == copied(stages + j)) {
        return none;
      }
    }
    return copied(stages + j);
  }

  // The stages that must be solved together: from the first that needs a later one, to the last
  // that is so needed. There are none if A is lower triangular.
  static constexpr stage_range find_coupled() {
    stage_range found{stages, 0};
    for (std::size_t i = 0; i < stages; ++i) {
      for (std::size_t j = i + 1; j < stages; ++j) {
        if (at(i, values + j) != 0) {
          found = {(std::min)(found.first, i), (std::max)(found.end, j + 1)};
        }
      }
    }
    return {(std::min)(found.first, found.end), found.end};
  }

  static constexpr bool is_implicit(std::size_t stage) {
    return at(stage, values + stage) != 0 || find_coupled().holds(stage);
  }

  static constexpr bool has_implicit_stage() {
    bool any = false;
    for (std::size_t i = 0; i < stages; ++i) {
      any = any || is_implicit(i);
    }
    return any;
  }

  // If the last stage is the new solution and its derivative is only stored, that call can wait for
  // the next step, where it sees the state as the driver hands it back. Gives that value, or 0.
  static constexpr std::size_t find_deferred() {
    for (std::size_t column = 0; column < size; ++column) {
      if (at(stages - 1, column) != at(stages, column) || is_implicit(stages - 1)) {
        return 0;
      }
    }
    std::size_t found = 0;
    for (std::size_t j = 1; j < values; ++j) {
      if (at(stages + j, size - 1) != 0) {
        if (found != 0 || copied(stages + j) != size - 1 || steps_back(j) != 0) {
          return 0;
        }
        found = j;
      }
    }
    return found;
  }

  // k if input j is h f, or y itself if `derivative` is 0, at k whole steps back; or none.
  static constexpr std::size_t steps_back(std::size_t j, unsigned derivative = 1) {
    const input& meaning = Method::inputs[j];
    const auto back = -meaning.offset.numerator();
    return meaning.derivative == derivative && meaning.offset.denominator() == 1 && back >= 0 &&
                   static_cast<std::size_t>(back) < size
               ? static_cast<std::size_t>(back)
               : none;
  }

  static constexpr bool reads_past_states() {
    bool any = false;
    for (std::size_t j = 1; j < values; ++j) {
      any = any || steps_back(j, 0) != none;
    }
    return any;
  }

  // The derivatives that start-up collects. An input that is not one of them is interpolated, and
  // needs as many as the order.
  static constexpr std::size_t count_nodes() {
    std::size_t count = 0;
    for (std::size_t j = 1; j < values; ++j) {
      const auto back = (std::max)(0.0L, -convert<long double>(Method::inputs[j].offset));
      count = (std::max)({count, static_cast<std::size_t>(back + 1.5L),
                          steps_back(j) == none ? std::size_t{Method::order} : 0});
    }
    return count;
  }
};

template <class Method>
struct step_plan : tableau_facts<Method> {
  using facts = tableau_facts<Method>;
  using facts::none, facts::stages, facts::values;

  static constexpr std::size_t deferred = facts::find_deferred();
  static constexpr std::size_t active_stages = stages - (deferred != 0 ? 1 : 0);
  static constexpr std::size_t nodes = facts::count_nodes();
  static constexpr std::size_t stage_role = values + active_stages;
  static constexpr stage_range coupled = facts::find_coupled();

  struct layout {
    static constexpr std::size_t capacity = 2 * stages + 2 * values + 2;
    // The role in which each role's buffer served during the step before.
    std::array<std::size_t, capacity> before{};
    std::size_t roles = 0;
  };

  // With `forget_newest`, older values stay where they are and the newest derivative is dropped.
  static constexpr layout arrange(bool forget_newest) {
    layout result;
    result.roles = stage_role + (std::max<std::size_t>)(coupled.size(), active_stages > 0 ? 1 : 0);
    std::array<bool, layout::capacity> taken{};
    for (std::size_t j = 1; j < values; ++j) {
      if (j != deferred) {
        const std::size_t source = facts::moved_from(j);
        result.before[j] = source == none                     ? result.roles++
                           : forget_newest && source < values ? j
                                                              : source;
        taken[result.before[j]] = true;
      }
    }
    // The copy of the new state overwrites a buffer that this step is done with, and that is in the
    // cache. Role 0 must survive the step, to restore x from.
    const auto take_free = [&](std::size_t role) {
      while (taken[role]) {
        ++role;
      }
      taken[role] = true;
      return role;
    };
    result.before[0] = take_free(1);
    result.roles = (std::max)(result.roles, result.before[0] + 1);
    for (std::size_t role = 1; role < result.roles; ++role) {
      if (role >= values || role == deferred) {
        result.before[role] = take_free(0);
      }
    }
    return result;
  }
};

// How much the stages of a method can magnify errors in its inputs.
template <std::size_t S, std::size_t R, class Number>
double gain_of(const tableau<S, R, Number>& method) {
  double sum = 0;
  for (const auto& row : method.U) {
    for (const Number& weight : row) {
      sum += std::abs(convert<double>(weight));
    }
  }
  return sum;
}

template <class Method>
constexpr bool is_sound_method() {
  using facts = tableau_facts<Method>;
  constexpr bool is_complete = std::size(Method::inputs) == facts::values;
  static_assert(is_complete, "a method needs one entry in `inputs` for each value of its tableau");
  // The Adams families are right by construction, and tested; checking costs compile time.
  if constexpr (is_complete && !facts::is_adams) {
    static_assert(Method::order >= 1 && Method::order <= 12, "a method's order must be 1 to 12");
    static_assert(Method::inputs[0].derivative == 0 && Method::inputs[0].offset.numerator() == 0,
                  "the first input of a method must be the solution itself, input::y()");
    static_assert(is_exact_for_power<Method>(0),
                  "the method is not preconsistent: with these inputs it does not keep a constant");
    static_assert(is_exact_for_power<Method>(1),
                  "the method is not consistent: with these inputs and c it does not solve y' = 1");
    static_assert(is_zero_stable(Method::coefficients),
                  "the method is not zero-stable: the minimal polynomial of V has a root outside "
                  "the unit circle, or a repeated root on it");
  }
  return true;
}

} // namespace odeint_fuzzy::detail
