#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/extension/detail/search/sampling.hpp>
#include <odeint_fuzzy/extension/detail/trajectories/lane_bdf.hpp>

// When explicit steps should give way to implicit ones.
namespace odeint_fuzzy::detail {

// Below this share of its peak, a component that implicit steps may drop counts as lost.
template <class Lanes>
inline const auto lost_share = static_cast<typename Lanes::value_type>(1e-4);

// Fewer explicit steps cost less than the start of an implicit method. A large system is taken to
// be sparse, until its Jacobian is known.
inline double steps_worth_a_switch(std::size_t components) {
  const auto size = static_cast<double>(components);
  return 150 + (std::min)(size * size / 8, 512 + 2 * std::sqrt(size));
}

// The multiplications that one factorisation may take, if it is to save so many explicit steps.
inline double work_worth_a_switch(std::size_t components, double steps) {
  return components <= sparsity::few_rows ? HUGE_VAL : 3 * steps * static_cast<double>(components);
}

// The largest eigenvalue of any lane's Jacobian, by six rounds of the power method. A jump of the
// system shows in one round at most.
template <class Lanes, class Time>
double largest_rate(const typename lane_bdf<Lanes, Time>::field& f, const std::vector<Lanes>& x,
                    const std::vector<Lanes>& slope, const std::vector<Lanes>& peaks,
                    const Time& t) {
  using real = typename Lanes::value_type;
  using std::sqrt;
  const real nudge = sqrt(epsilon<real>());
  const real tiny = least_resolved<real>();
  std::vector<Lanes> way(x.size());
  std::vector<Lanes> moved(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) {
    way[k] =
        if_less(real(0), abs(x[k]), static_cast<real>(scramble(k + 1) % 1000 + 1) / 1000, real(0));
  }
  Lanes rates[6];
  for (Lanes& rate : rates) {
    for (std::size_t k = 0; k < x.size(); ++k) {
      moved[k] = x[k] + nudge * peaks[k] * way[k];
    }
    f(moved, way, t);
    for (std::size_t k = 0; k < x.size(); ++k) {
      way[k] = if_less(real(0), peaks[k], (way[k] - slope[k]) / (nudge * peaks[k] + tiny), real(0));
      rate = fmax(rate, abs(way[k]));
    }
    for (Lanes& each : way) {
      each = each / (rate + tiny);
    }
  }
  return std::sqrt(static_cast<double>((rates[4] * rates[5]).largest()));
}

// Whether implicit steps could be several times as long as h, and still follow the solution.
template <class Lanes, class Noise, class Time>
bool is_calm(const std::vector<Lanes>& x, const std::vector<Lanes>& slope,
             const std::vector<Lanes>& peaks, const Noise& noise, const Time& h) {
  using real = typename Lanes::value_type;
  // At their limit, explicit steps stir up whatever the error test lets through.
  Lanes stirred = 0;
  for (const Lanes& peak : peaks) {
    stirred = fmax(stirred, 10'000 * epsilon<real>() * peak);
  }
  for (std::size_t k = 0; k < x.size(); ++k) {
    if (any_less(abs(x[k]) + peaks[k] / real(100) + stirred + real(10000) * noise[k],
                 static_cast<real>(100 * h) * abs(slope[k]))) {
      return false;
    }
  }
  return true;
}

template <class Lanes>
bool has_lost_component(const std::vector<Lanes>& x, const std::vector<Lanes>& peaks) {
  for (std::size_t k = 0; k < x.size(); ++k) {
    if (any_less(abs(x[k]), lost_share<Lanes> * peaks[k])) {
      return true;
    }
  }
  return false;
}

// Whether a component that has all but gone would hold the steps down, with a decay beyond the
// limit.
template <class Lanes, class Time>
bool has_vanishing_component(const std::vector<Lanes>& x, const std::vector<Lanes>& slope,
                             const std::vector<Lanes>& peaks, const Time& longest,
                             const decay_limit& limit) {
  using real = typename Lanes::value_type;
  Lanes excess = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    const Lanes fall = static_cast<real>(longest) * if_less(x[k], real(0), slope[k], -slope[k]);
    const Lanes own =
        if_less(real(0), abs(x[k]), fall - static_cast<real>(limit.rate) * abs(x[k]), real(0));
    excess = fmax(
        excess, if_less(abs(x[k]), static_cast<real>(1e-7 * limit.share) * peaks[k], own, real(0)));
  }
  return excess.largest() > 0;
}

// The highest rate at which the components that have all but gone could grow again. Where they feed
// each other, it bounds their largest eigenvalue (Collatz and Wielandt).
template <class Lanes, class Time>
double regrowth_rate(const typename lane_bdf<Lanes, Time>::field& f, std::vector<Lanes> x,
                     const std::vector<Lanes>& peaks, const Time& t) {
  using real = typename Lanes::value_type;
  std::vector<Lanes> seeds(x.size());
  std::vector<Lanes> slopes[2] = {seeds, seeds};
  for (std::size_t k = 0; k < x.size(); ++k) {
    seeds[k] =
        if_less(abs(x[k]), lost_share<Lanes> * peaks[k], lost_share<Lanes> * peaks[k], real(0));
  }
  for (std::vector<Lanes>& slope : slopes) {
    for (std::size_t k = 0; k < x.size(); ++k) {
      x[k] = x[k] + seeds[k];
    }
    f(x, slope, t);
  }
  Lanes rate = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    rate = fmax(rate, if_less(real(0), seeds[k],
                              (slopes[1][k] - slopes[0][k]) / (seeds[k] + least_resolved<real>()),
                              real(0)));
  }
  return static_cast<double>(rate.largest());
}

} // namespace odeint_fuzzy::detail
