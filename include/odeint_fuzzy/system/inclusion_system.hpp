#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <limits>
#include <memory>
#include <utility>

#include <odeint_fuzzy/adapter/endpoint_system.hpp>
#include <odeint_fuzzy/system/with_events.hpp>

namespace odeint_fuzzy {

/// The system whose solution bounds Hüllermeier's differential inclusion, in which each fuzzy
/// parameter may vary in time within its cut. For any stepper, under (i) and forwards in time.
///
/// By differential inequalities, each end moves by the extreme of its own derivative, with
/// its own component held at that end. That is exact for one equation and for cooperative systems
/// where the arithmetic gives exact ranges, and an outer bound otherwise.
///
/// It calls the system twice for each component. If no derivative depends on a component more than
/// `bandwidth` places from its own, 2 * bandwidth + 3 calls serve them all.
template <class System>
class inclusion_system {
public:
  explicit inclusion_system(System system,
                            std::size_t bandwidth = (std::numeric_limits<std::size_t>::max)())
      : wrapped_(std::move(system)), bandwidth_(bandwidth) {}

  template <class State, class Deriv, class Time>
  void operator()(const State& x, Deriv& dxdt, const Time& t) const {
    static_assert(
        detail::is_fuzzy_state<State>,
        "inclusion_system moves the ends of a fuzzy state: it is not for a crisp one, nor "
        "for extension_stepper");
    const std::size_t total = detail::total_components(x);
    const std::size_t groups = bandwidth_ < total ? bandwidth_ + 1 : total;
    const std::size_t first = detail::first_component(x);
    dxdt = x;
    State held = x;
    Deriv slope = dxdt;

    // Calls the system with the chosen components at one end, and then use(k, dxdt_k, slope_k).
    const auto with_held = [&](auto is_chosen, bool at_upper, auto use) {
      detail::visit_indexed(
          first,
          [&](std::size_t k, auto& u, const auto& whole) {
            if (is_chosen(k)) {
              u = end_of(whole, at_upper);
            }
          },
          held, x);
      detail::clear(slope);
      detail::unwrap(wrapped_)(std::as_const(held), slope, t);
      if (detail::count_components(slope) != detail::count_components(x)) {
        detail::fail("the system gave ", detail::count_components(slope), " derivatives for ",
                     detail::count_components(x), " components");
      }
      detail::visit_indexed(
          first,
          [&](std::size_t k, auto& u, const auto& whole, auto& result, const auto& found) {
            if (is_chosen(k)) {
              u = whole;
              use(k, result, found);
            }
          },
          held, x, dxdt, slope);
    };

    for (std::size_t group = 0; group < groups; ++group) {
      for (const bool at_upper : {false, true}) {
        with_held([&](std::size_t k) { return k % groups == group; }, at_upper,
                  [&](std::size_t, auto& result, const auto& found) {
                    result = at_upper ? joined(result, found) : found;
                  });
      }
    }
    if (groups < total) {
      check_band(with_held, groups, (total - 1) / groups, t);
    }
  }

private:
  friend detail::system_access;

  // The lower ends of u with the upper ones of v.
  template <class Number>
  static Number joined(const Number& u, const Number& v) {
    using pack = detail::pack_of<Number>;
    return detail::transform(
        [](const pack& a, const pack& b) { return if_less(pack::of(0, 1), pack::of(1, 0), a, b); },
        u, v);
  }

  template <class Number>
  static Number end_of(const Number& u, bool is_upper) {
    const Number exchanged = detail::transform([](const auto& a) { return a.exchanged(); }, u);
    return is_upper ? joined(exchanged, u) : joined(u, exchanged);
  }

  // Too narrow a band would give too narrow cuts. So one more call holds half of a group, which
  // must move as before. The halves go by the bits of the members' places, and so part every pair
  // in turn.
  template <class WithHeld, class Time>
  void check_band(const WithHeld& with_held, std::size_t groups, std::size_t last_place,
                  const Time& t) const {
    std::size_t bits = 1;
    while (last_place >> bits != 0) {
      ++bits;
    }
    const std::size_t turn = turns_->fetch_add(1, std::memory_order_relaxed);
    const std::size_t round = turn / groups;
    const bool at_upper = round / 2 / bits % 2 == 1;
    const auto is_chosen = [&](std::size_t k) {
      return k % groups == turn % groups && (k / groups >> (round / 2 % bits) & 1) == round % 2;
    };
    with_held(is_chosen, at_upper, [&](std::size_t k, const auto& result, const auto& found) {
      const auto again = at_upper ? joined(result, found) : joined(found, result);
      if (again != result && detail::is_finite(detail::magnitude(result))) {
        detail::fail("the bandwidth ", bandwidth_, " of inclusion_system is too narrow: at t = ", t,
                     " the derivative of component ", k, " depends on one further away");
      }
    });
  }

  mutable System wrapped_;
  std::size_t bandwidth_;
  // Shared, because odeint copies the system for every step.
  std::shared_ptr<std::atomic<std::size_t>> turns_ = std::make_shared<std::atomic<std::size_t>>(0);
};

/// The same as with_events(inclusion_system(system), events...).
template <class System, class... Events>
class inclusion_system<with_events<System, Events...>>
    : public with_events<inclusion_system<System>, Events...> {
public:
  explicit inclusion_system(const with_events<System, Events...>& system,
                            std::size_t bandwidth = (std::numeric_limits<std::size_t>::max)())
      : with_events<inclusion_system<System>, Events...>(
            inclusion_system<System>(detail::system_access::inner(system), bandwidth),
            detail::system_access::events(system), 0) {}
};

namespace detail {

template <class System>
inline constexpr bool is_inclusion_system<inclusion_system<System>> = true;
template <class System>
inline constexpr bool holds_parameters<inclusion_system<System>> = holds_parameters<System>;

} // namespace detail
} // namespace odeint_fuzzy
