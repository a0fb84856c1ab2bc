#pragma once

#include <any>
#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>

#include <odeint_fuzzy/extension/detail/ensemble.hpp>
#include <odeint_fuzzy/extension/detail/run_log.hpp>
#include <odeint_fuzzy/system/detail/arguments.hpp>
#include <odeint_fuzzy/system/detail/lanes.hpp>

// Calling a user's functions on trajectories. A value in them is a plain real or, for a generic
// system, a stand_in for lanes.
namespace odeint_fuzzy::detail {

template <class Value>
struct lanes_in : type_tag<one_lane<Value>> {};
template <class Lanes>
struct lanes_in<stand_in<Lanes>> : type_tag<Lanes> {};

template <class T>
ODEINT_FUZZY_INLINE one_lane<T> as_lanes(const T& value) {
  return value;
}
template <class Lanes>
ODEINT_FUZZY_INLINE const Lanes& as_lanes(const stand_in<Lanes>& value) {
  return value.value;
}

template <class Value, class Lanes>
ODEINT_FUZZY_INLINE Value as_value(const Lanes& given) {
  if constexpr (is_crisp<Value>) {
    return static_cast<Value>(given[0]);
  } else {
    return Value::of(given);
  }
}

template <class Value, class ValueAt>
Value gather(ValueAt value_at) {
  if constexpr (is_crisp<Value>) {
    return static_cast<Value>(value_at(0));
  } else {
    return Value::of(lanes_in<Value>::type::gather(value_at));
  }
}

template <class Value, class Crisp, class T>
void load(const cohort<T>& group, Crisp& x) {
  for_each_value<Value>(x, [&](std::size_t k, Value& value) {
    value = gather<Value>([&](std::size_t lane) { return group.all.row(group.member(lane))[k]; });
  });
}

// Throws lost_trajectory at a value that is not finite.
template <class Value, class Crisp, class T, class Time>
void store(const Crisp& x, const cohort<T>& group, const Time& t) {
  for_each_value<Value>(x, [&](std::size_t k, const Value& value) {
    for (std::size_t lane = 0; lane < group.count; ++lane) {
      const auto own = static_cast<T>(as_lanes(value)[lane]);
      if (ODEINT_FUZZY_RARELY(!is_finite(own))) {
        throw lost_trajectory{group.all.level(group.first + lane), k, static_cast<double>(own),
                              static_cast<double>(t)};
      }
      group.all.row(group.first + lane)[k] = own;
    }
  });
}

// The first of these crisp states for which Fits<Crisp>::value holds, or void.
template <template <class> class Fits, class First, class... Others>
auto first_fitting(type_tag<std::tuple<First, Others...>> /*states*/) {
  if constexpr (Fits<First>::value) {
    return type_tag<First>{};
  } else if constexpr (sizeof...(Others) == 0) {
    return type_tag<void>{};
  } else {
    return first_fitting<Fits>(type_tag<std::tuple<Others...>>{});
  }
}

// A system's parameters as they were on one leg, and on some trajectories.
template <class System, class Value, class T>
class leg_arguments : public arguments<System, Value, T> {
  using base = arguments<System, Value, T>;

public:
  explicit leg_arguments(const System& system) : base(parameters_of(system)) {}

  // A record of another type is that of a system with the same values.
  void take_up(const parameter_record& record) {
    if (record.get() != std::exchange(record_, record.get())) {
      if (const auto* given = std::any_cast<parameters_t<System>>(record_)) {
        base::operator=(base(*given));
      }
    }
  }

  // point_of(lane) is where that lane's trajectory starts.
  template <class PointOf>
  void bind(const input_space<T>& space, PointOf point_of) {
    base::bind([&](std::size_t k) {
      return gather<Value>(
          [&](std::size_t lane) { return space.input(space.components() + k, point_of(lane)); });
    });
  }

private:
  const std::any* record_ = nullptr;
};

// The user's system on one cohort, with a crisp state of Values.
template <class System, class Value, class T>
class vector_field {
public:
  vector_field(System& system, const input_space<T>& space)
      : system_(system), space_(space), arguments_(system) {}

  const input_space<T>& space() const { return space_; }
  std::size_t components() const { return space_.components(); }

  void bind(const cohort<T>& group, const parameter_record& parameters) {
    arguments_.take_up(parameters);
    arguments_.bind(space_, [&](std::size_t lane) { return group.all.point(group.member(lane)); });
  }

  template <class Crisp, class Time>
  ODEINT_FUZZY_INLINE void operator()(const Crisp& x, Crisp& dxdt, const Time& t) const {
    // The system may leave the derivative of a parameter unset.
    for_each_value<Value>(dxdt, [](std::size_t, Value& slope) { slope = Value(0); });
    arguments_.pass(function_of(system_), x, dxdt, t);
    if constexpr (can_resize<Crisp>) {
      require_components<Value>(dxdt, components());
    }
  }

private:
  System& system_;
  const input_space<T>& space_;
  leg_arguments<System, Value, T> arguments_;
};

// A generic system for a stepper on plain reals, where its unqualified calls would find no
// function.
template <class System, class State, class T = real_t<State>>
class one_lane_field {
  using value = stand_in<one_lane<T>>;

public:
  one_lane_field(System& system, const input_space<T>& space)
      : field_(system, space),
        x_(sized_state<decltype(x_), value>(space.components())),
        dxdt_(x_) {}

  std::size_t components() const { return field_.components(); }
  const input_space<T>& space() const { return field_.space(); }
  void bind(const cohort<T>& group, const parameter_record& parameters) {
    field_.bind(group, parameters);
  }

  template <class Crisp, class Time>
  void operator()(const Crisp& x, Crisp& dxdt, const Time& t) {
    visit_indexed(
        0, [&](std::size_t k, const auto& own) { values_of<value>(x_)[k] = own; }, x);
    field_(x_, dxdt_, t);
    visit_indexed(
        0, [&](std::size_t k, auto& own) { own = values_of<value>(dxdt_)[k].value[0]; }, dxdt);
  }

private:
  vector_field<System, value, T> field_;
  nearest_crisp_t<State, value> x_, dxdt_;
};

} // namespace odeint_fuzzy::detail
