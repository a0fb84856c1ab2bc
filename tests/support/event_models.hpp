#pragma once

#include <algorithm>
#include <cmath>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

// Models with events, and supports that independent optimisers found for them.
namespace event_models {

namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>;

inline number within(double middle, double share) {
  return number::triangular(middle * (1 - share), middle, middle * (1 + share));
}

struct support {
  double lower, upper;

  double error_of(const number& u) const {
    return std::max(std::abs(u.lower(0) - lower), std::abs(u.upper(0) - upper)) / (upper - lower);
  }
};

// A ball with drag in a wind, from a height of 1.
ODEINT_FUZZY_STRUCT(flight, distance, height, forward, upward, clock);
ODEINT_FUZZY_STRUCT(hit, speed, angle, drag, wind);

inline const auto depth = [](const auto& x, const auto&, const auto&) { return -x.height; };
constexpr support landing{70.556499, 159.235604}, landing_time{3.5298357, 6.5985030};

inline auto ball() {
  const auto fly = [](const auto& x, auto& dxdt, const auto&, const auto& p) {
    const auto through_air = x.forward - p.wind;
    const auto braking =
        0.6 * 0.00426 / 0.145 * p.drag * sqrt(through_air * through_air + x.upward * x.upward);
    dxdt = {x.forward, x.upward, -braking * through_air, -9.81 - braking * x.upward, 1};
  };
  const auto launch = [](auto& x, const auto& p) {
    x = {0, 1, p.speed * std::cos(p.angle), p.speed * std::sin(p.angle), 0};
  };
  const hit<number> inputs{within(45, 0.1), within(0.7, 0.25), within(0.35, 0.3),
                           number::triangular(-5, 0, 5)};
  return fz::with_events(fz::generic_system(fly, inputs), fz::at_times({0}, launch),
                         fz::stop_when(depth));
}

// A quarter of an hour's infusion, seen at t = 24.
constexpr support after_infusion{0.3663545, 4.877931}, after_uncertain_infusion{0.257878, 5.418239};

inline auto infusion() {
  const auto f = [](const auto& y, auto& dydt, const auto& t, const auto& k) {
    dydt = (2.3 <= t && t < 2.55 ? 400 : 0) - k * y;
  };
  return fz::with_events(fz::generic_system(f, within(0.2, 0.3)), fz::at_times({2.3, 2.55}));
}

ODEINT_FUZZY_STRUCT(drip, elimination, start, length);

inline auto uncertain_infusion() {
  const auto f = [](double y, double& dydt, double t, const drip<double>& p) {
    dydt = (p.start <= t && t < p.start + p.length ? 100 / p.length : 0) - p.elimination * y;
  };
  return fz::with_events(
      fz::with_parameters(f, drip<number>{within(0.2, 0.3), within(2, 0.5), within(0.25, 0.4)}),
      fz::when([](double, double t, const auto& p) { return t - p.start; }),
      fz::when([](double, double t, const auto& p) { return t - p.start - p.length; }));
}

} // namespace event_models
