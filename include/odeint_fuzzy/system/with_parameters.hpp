#pragma once

#include <tuple>
#include <utility>

#include <odeint_fuzzy/adapter/detail/passes.hpp>

namespace odeint_fuzzy {
namespace detail {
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
  friend detail::system_access;

  mutable System system_;
  std::tuple<Parameters...> parameters_;
};

namespace detail {

struct system_access {
  // The system that this one wraps.
  template <class System, class... Parameters>
  static auto& inner(const with_parameters<System, Parameters...>& bundle) {
    return unwrap(bundle.system_);
  }
  template <class Wrapper>
  static auto inner(const Wrapper& wrapper) -> decltype(unwrap(wrapper.wrapped_)) {
    return unwrap(wrapper.wrapped_);
  }
  template <class Wrapper>
  static auto events(const Wrapper& wrapper) -> decltype((wrapper.events_)) {
    return wrapper.events_;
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

} // namespace detail
} // namespace odeint_fuzzy
