#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <memory>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/system/detail/shapes.hpp>

// The one way to call a user's edit, under every reading.
namespace odeint_fuzzy::detail {

// An edit with the value of its row, if it has one. Called as (x, p...), it changes x.
template <class Edit, class... Value>
class edit_call {
public:
  explicit edit_call(const Edit& edit, const Value&... value) : edit_(edit), value_(value...) {}

  template <class State, class... Parameters,
            class Result = std::decay_t<
                std::invoke_result_t<Edit&, State&, const Value&..., const Parameters&...>>>
  void operator()(State& x, const Parameters&... p) const {
    // Readings call an edit different numbers of times, so it must not remember a call.
    Edit fresh = edit_;
    const auto call = [&](const Value&... value) { return fresh(x, value..., p...); };
    if constexpr (!returns_the_state<Result, State, Parameters...>()) {
      std::apply(call, value_);
    } else if constexpr (std::is_assignable_v<State&, Result>) {
      x = std::apply(call, value_);
    } else {
      const Result result = std::apply(call, value_);
      if (length_of(result) != length_of(x)) {
        fail("an edit returns ", length_of(result), " components for ", length_of(x));
      }
      std::copy(std::begin(result), std::end(result), std::begin(x));
    }
  }

private:
  // An edit that takes x by reference may return anything, such as the component that it has set.
  template <class Result, class State, class... Parameters>
  static constexpr bool returns_the_state() {
    if constexpr (std::is_same_v<Result, State>) {
      return true;
    } else if constexpr (std::is_void_v<Result> || std::is_same_v<Result, bool>) {
      return false;
    } else {
      return std::is_invocable_v<Edit&, State, const Value&..., const Parameters&...> &&
             (std::is_assignable_v<State&, Result> ||
              (is_iterable<const Result> && is_iterable<State>));
    }
  }

  const Edit& edit_;
  std::tuple<const Value&...> value_;
};

// An edit that is the same at each of its times.
template <class Edit>
struct same_edit {
  Edit edit;

  edit_call<Edit> at(std::size_t /*row*/) const { return edit_call<Edit>(edit); }
};

// An edit with a value for each of its times. Copies share the values.
template <class Edit, class Value>
struct tabled_edit {
  // Not a bare Value, as a std::vector<bool> has none to refer to.
  struct row {
    Value value;
  };

  Edit edit;
  std::shared_ptr<const std::vector<row>> rows;

  edit_call<Edit, Value> at(std::size_t n) const {
    return edit_call<Edit, Value>(edit, (*rows)[n].value);
  }
};

} // namespace odeint_fuzzy::detail
