#pragma once

#include <cstddef>
#include <tuple>
#include <utility>
#include <vector>

#include <odeint_fuzzy/adapter/detail/passes.hpp>

namespace odeint_fuzzy {
namespace detail {
template <class System>
struct crisp_system;
struct system_access;
} // namespace detail

/// A system called as `system(x, dxdt, t, parameters...)`, with its fuzzy or crisp parameters.
/// extension_stepper passes each trajectory's own crisp values for them. Any other stepper passes
/// them as they are, so one generic lambda serves every reading of an equation.
template <class System, class... Parameters>
class with_parameters {
public:
  explicit with_parameters(System system, const Parameters&... parameters)
      : system_(std::move(system)), parameters_(parameters...) {}

  template <class State, class Deriv, class Time>
  void operator()(const State& x, Deriv& dxdt, const Time& t) const {
    std::apply([&](const auto&... each) { detail::unwrap(system_)(x, dxdt, t, each...); },
               parameters_);
  }

private:
  friend detail::crisp_system<with_parameters>;
  friend detail::system_access;

  mutable System system_;
  std::tuple<Parameters...> parameters_;
};

namespace detail {

struct system_access {
  template <class System, class... Parameters>
  static auto& function(const with_parameters<System, Parameters...>& bundle) {
    return unwrap(bundle.system_);
  }
  template <class System, class... Parameters>
  static const auto& parameters(const with_parameters<System, Parameters...>& bundle) {
    return bundle.parameters_;
  }
};

// Such a system is worth passing by reference.
template <class System>
inline constexpr bool holds_parameters = false;
template <class System, class... Parameters>
inline constexpr bool holds_parameters<with_parameters<System, Parameters...>> = true;

// A system for extension_stepper, with or without parameters.
template <class System>
struct crisp_system {
  template <class Crisp, class Time, class T>
  using accepts = std::is_invocable<System&, const Crisp&, Crisp&, const Time&>;

  template <class Number>
  static std::vector<Number> parameters(const System& /*system*/) {
    return {};
  }

  template <class Crisp, class Time, class T>
  static void call(System& system, const Crisp& x, Crisp& dxdt, const Time& t,
                   const T* /*values*/) {
    system(x, dxdt, t);
  }
};

template <class System, class... Parameters>
struct crisp_system<with_parameters<System, Parameters...>> {
  using bundle = with_parameters<System, Parameters...>;

  template <class Crisp, class Time, class T>
  using accepts = std::is_invocable<decltype(unwrap(std::declval<System&>())), const Crisp&, Crisp&,
                                    const Time&, std::conditional_t<true, const T&, Parameters>...>;

  template <class Number>
  static std::vector<Number> parameters(const bundle& system) {
    static_assert((std::is_convertible_v<const Parameters&, Number> && ...),
                  "each parameter must be a plain real, or a fuzzy number of the state's type");
    return std::apply([](const auto&... each) { return std::vector<Number>{Number(each)...}; },
                      system.parameters_);
  }

  template <class Crisp, class Time, class T>
  static void call(const bundle& system, const Crisp& x, Crisp& dxdt, const Time& t,
                   const T* values) {
    call(system, x, dxdt, t, values, std::index_sequence_for<Parameters...>{});
  }

private:
  template <class Crisp, class Time, class T, std::size_t... Index>
  static void call(const bundle& system, const Crisp& x, Crisp& dxdt, const Time& t,
                   [[maybe_unused]] const T* values, std::index_sequence<Index...> /*parameters*/) {
    unwrap(system.system_)(x, dxdt, t, values[Index]...);
  }
};

template <class System, class... Parameters>
struct crisp_system<const with_parameters<System, Parameters...>>
    : crisp_system<with_parameters<System, Parameters...>> {};

} // namespace detail
} // namespace odeint_fuzzy
