#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/lane_values.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/model_record.hpp>
#include <odeint_fuzzy/system/detail/arguments.hpp>

// Calling a user's functions on trajectories.
namespace odeint_fuzzy::detail {

// What a flow computes on, for a system that takes this shape.
template <class Shape, class Value, std::size_t Count = fixed_count<Shape, Value>()>
using flat_t = std::conditional_t<
    std::is_same_v<Shape, Value>, Value,
    std::conditional_t<(Count > 0 && Count <= 256), std::array<Value, Count>, std::vector<Value>>>;

// The user's system on one cohort. It is called on a Shape of Values, whatever the flow's state is.
template <class System, class Shape, class Value, class T, class Time>
class vector_field {
  using parameters = parameters_t<System>;

public:
  time_window<Time> window;

  template <class State>
  vector_field(System& system, const input_space<T>& space, const State& like)
      : system_(system),
        space_(space),
        given_(&parameters_of(system)),
        shapes_(2, zeros_like<Shape, Value>(like)) {}

  const input_space<T>& space() const { return space_; }
  std::size_t components() const { return space_.components(); }

  void bind(const cohort<T>& group, const model_record<T, Time>& model) {
    const auto* const recorded = model.template parameters_as<parameters>();
    given_ = recorded != nullptr ? recorded : &parameters_of(system_);
    arguments_.bind(*given_, [&](std::size_t k) {
      return gather<Value>(
          [&](std::size_t lane) { return space_.input(components() + k, group.point(lane)); });
    });
  }

  template <class Crisp>
  ODEINT_FUZZY_INLINE void operator()(const Crisp& x, Crisp& dxdt, const Time& t) {
    if constexpr (std::is_same_v<Crisp, Shape>) {
      arguments_.derive(*given_, function_of(system_), x, dxdt, window.confine(t));
    } else if constexpr (fixed_count<Shape, Value>() - 1 < 64) {
      Shape in;
      Shape out;
      call_on(in, out, x, dxdt, t);
    } else {
      call_on(shapes_[0], shapes_[1], x, dxdt, t);
    }
  }

private:
  template <class Crisp>
  ODEINT_FUZZY_INLINE void call_on(Shape& in, Shape& out, const Crisp& x, Crisp& dxdt,
                                   const Time& t) {
    using own = std::conditional_t<is_state<Crisp>, component_t<Crisp>, Value>;
    if constexpr (std::is_same_v<Crisp, flat_t<Shape, Value>> || is_vector<Crisp> ||
                  is_array<Crisp> || std::is_same_v<Crisp, own>) {
      for_each_value<Value>(in, [&](std::size_t k, Value& value)
                                    ODEINT_FUZZY_KERNEL { value = values_of<own>(x)[k]; });
      (*this)(std::as_const(in), out, t);
      for_each_value<Value>(out, [&](std::size_t k, const Value& value) ODEINT_FUZZY_KERNEL {
        values_of<own>(dxdt)[k] = as_value<own>(as_lanes(value));
      });
    } else {
      // A named stepper's state may be of any kind.
      std::vector<own> row(components());
      std::vector<own> slopes(components());
      for_each_value<own>(x, [&](std::size_t k, const own& value) { row[k] = value; });
      call_on(in, out, row, slopes, t);
      for_each_value<own>(dxdt, [&](std::size_t k, own& slope) { slope = slopes[k]; });
    }
  }

  System& system_;
  const input_space<T>& space_;
  const parameters* given_;
  arguments<System, Value, T> arguments_;
  std::vector<Shape> shapes_;
};

// A user's function of one trajectory's row, on a Shape of plain reals.
template <class System, class Shape, class T>
class row_call {
  using value = component_t<Shape>;
  using parameters = parameters_t<System>;

public:
  template <class State>
  row_call(std::shared_ptr<const parameters> given, const State& like)
      : given_(std::move(given)), x_(zeros_like<Shape, value>(like)) {}

  // Gives a lane the parameters of the trajectory from this point.
  void bind(std::size_t lane, const input_space<T>& space, const T* point) {
    lanes_.resize((std::max)(lanes_.size(), lane + 1));
    lanes_[lane].bind(*given_, [&](std::size_t k) ODEINT_FUZZY_KERNEL {
      return space.input(space.components() + k, point);
    });
  }

  template <class Time>
  static T finite(const T& result, const Time& t) {
    if (!is_finite(result)) {
      fail<std::domain_error>("a quantity, or an event's g, is ", result,
                              " on a trajectory at t = ", t);
    }
    return result;
  }

  // g(x, t, p...)
  template <class Quantity, class Time>
  auto call(Quantity& g, std::size_t lane, const T* row, const Time& t) {
    load(row);
    return lanes_[lane].pass(*given_, g, std::as_const(x_), t);
  }

  // edit(x, p...)
  template <class Edit>
  void change(Edit edit, const input_space<T>& space, T* row, const T* point) {
    bind(0, space, point);
    load(row);
    lanes_[0].pass(*given_, edit, x_);
    require_components<value>(x_, space.components());
    for_each_value<value>(x_,
                          [&](std::size_t k, const value& own) { row[k] = static_cast<T>(own); });
  }

private:
  ODEINT_FUZZY_INLINE void load(const T* row) {
    for_each_value<value>(x_, [&](std::size_t k, value& own) { own = row[k]; });
  }

  std::shared_ptr<const parameters> given_;
  std::vector<arguments<System, T, T>> lanes_;
  Shape x_;
};

} // namespace odeint_fuzzy::detail
