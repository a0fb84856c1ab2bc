#pragma once

#include <algorithm>
#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>
#include <cstddef>
#include <tuple>
#include <type_traits>
#include <vector>

#include <odeint_fuzzy/stepper/detail/run/other_ranges.hpp>
#include <odeint_fuzzy/stepper/detail/run/stock_stepper.hpp>
#include <odeint_fuzzy/system/with_parameters.hpp>

namespace odeint_fuzzy::detail {

// The crisp states that match a fuzzy one, the most alike first.
template <class State, class T = real_t<State>>
struct crisp_states : type_tag<std::tuple<std::vector<T>>> {};
template <class Number, std::size_t N, class T>
struct crisp_states<std::array<Number, N>, T>
    : type_tag<std::conditional_t<is_number<Number>, std::tuple<std::array<T, N>, std::vector<T>>,
                                  std::tuple<std::vector<T>>>> {};
template <class T, std::size_t L>
struct crisp_states<fuzzy_number<T, L>, T>
    : type_tag<std::tuple<T, std::array<T, 1>, std::vector<T>>> {};

// The classical Runge-Kutta stepper on the first of them that the system takes.
template <class System, class Time, class T, class First, class... Others>
auto find_crisp_stepper(type_tag<std::tuple<First, Others...>> /*states*/) {
  constexpr bool fits = crisp_system<System>::template accepts<First, Time, T>::value;
  if constexpr (fits || sizeof...(Others) == 0) {
    static_assert(fits,
                  "extension_stepper takes a crisp system, on std::array<T, N> or std::vector<T>; "
                  "for another crisp state, name a stepper on it as the second template argument");
    return type_tag<boost::numeric::odeint::runge_kutta4_classic<First, T, First, Time>>{};
  } else {
    return find_crisp_stepper<System, Time, T>(type_tag<std::tuple<Others...>>{});
  }
}

template <class Stepper, class State, class System, class Time>
auto crisp_stepper_for() {
  if constexpr (std::is_void_v<Stepper>) {
    return find_crisp_stepper<System, Time, real_t<State>>(
        type_tag<typename crisp_states<State>::type>{});
  } else {
    return type_tag<Stepper>{};
  }
}

// Advances rows of an ensemble with the user's system and a one-step method.
template <class Stepper, class System>
class crisp_flow {
  using crisp = typename Stepper::state_type;

public:
  crisp_flow(System& system, std::size_t components) : system_(system), components_(components) {
    if constexpr (can_resize<crisp>) {
      x_.resize(static_cast<decltype(x_.size())>(components));
    }
    if (count_components(x_) != components) {
      fail("the crisp state has ", count_components(x_), " components, and the fuzzy one ",
           components);
    }
  }

  template <class T, class Time>
  void operator()(T* row, const Time& t, const Time& dt) {
    const auto f = [&](const crisp& x, crisp& dxdt, const Time& time) {
      // The system may leave the derivative of a parameter unset.
      visit_components([](auto& slope) { slope = 0; }, dxdt);
      crisp_system<System>::call(system_, x, dxdt, time, row + components_);
    };
    visit_indexed(
        0, [&](std::size_t k, auto& value) { value = row[k]; }, x_);
    if constexpr (can_reset<Stepper>) {
      stepper_.reset();
    }
    stepper_.do_step(f, x_, t, dt);
    visit_indexed(
        0, [&](std::size_t k, const auto& value) { row[k] = value; }, x_);
  }

private:
  System& system_;
  std::size_t components_;
  Stepper stepper_;
  crisp x_{};
};

} // namespace odeint_fuzzy::detail
