#pragma once

#include <cstddef>

#include <odeint_fuzzy/extension/detail/trajectories/ensemble.hpp>
#include <odeint_fuzzy/system/detail/lanes.hpp>
#include <odeint_fuzzy/system/detail/shapes.hpp>

// Between a cohort's rows and a flow's state. A Value in that is a plain real or, for a generic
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
  return as_value<Value>(lanes_in<Value>::type::gather(value_at));
}

template <class Value, class Crisp, class T>
void load(const cohort<T>& group, Crisp& x) {
  for_each_value<Value>(x, [&](std::size_t k, Value& value) {
    value = gather<Value>([&](std::size_t lane) { return group.row(lane)[k]; });
  });
}

template <class Value, class Crisp, class T>
void read_lane(const Crisp& x, std::size_t lane, T* row) {
  for_each_value<Value>(x, [&](std::size_t k, const Value& value) {
    row[k] = static_cast<T>(as_lanes(value)[lane]);
  });
}

// Throws lost_trajectory.
template <class T, class Time>
void require_finite_row(const cohort<T>& group, std::size_t lane, std::size_t components,
                        const Time& t, bool is_by_edit = false) {
  for (std::size_t k = 0; k < components; ++k) {
    if (const T& own = group.row(lane)[k]; ODEINT_FUZZY_RARELY(!is_finite(own))) {
      throw lost_trajectory<T>{group.copy_of_point(lane), k, static_cast<double>(own),
                               static_cast<double>(t), is_by_edit};
    }
  }
}

template <class Value, class Crisp, class T, class Time>
void store(const Crisp& x, const cohort<T>& group, const Time& t) {
  for (std::size_t lane = 0; lane < group.count; ++lane) {
    read_lane<Value>(x, lane, group.row(lane));
    require_finite_row(group, lane, count_values<Value>(x), t);
  }
}

} // namespace odeint_fuzzy::detail
