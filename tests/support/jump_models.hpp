#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <random>
#include <utility>
#include <vector>

// Small models whose answers jump with their inputs, and an integrator of their own.
namespace jump_models {

namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 3>;
// The last component is the integral of the first.
using state = std::array<double, 5>;
using rates = std::array<double, 4>;

enum class kind { dose_rule, reaction, harvest, neuron };

// Component `watched` passes `level` times `sign`, plus component `other`, if that is not the same.
struct reset {
  std::size_t watched, other;
  double sign, level;
  // Then this one becomes `keep` times itself, plus `value` times the last rate.
  std::size_t changed;
  double keep, value;

  double operator()(const state& x, double /*t*/, const rates& /*p*/) const {
    return sign * (x[watched] - level - (other == watched ? 0 : x[other]));
  }
  void operator()(state& x, const rates& p) const { x[changed] = keep * x[changed] + value * p[3]; }
};

struct model {
  kind equations = kind::dose_rule;
  // The peaks of the inputs, and how far their supports reach, as shares of that.
  state start{}, start_spread{};
  rates peak{}, spread{};
  std::array<reset, 2> resets{reset{0, 0, 1, 1e9, 0, 1, 0}, reset{0, 0, 1, 1e9, 0, 1, 0}};
  // A dose goes into `dosed`. It is halved for each limit that x[0] / p[1] is above.
  std::vector<double> dose_times;
  std::array<double, 2> limits{};
  std::size_t dosed = 0, asked = 0;
  double end = 1;

  void operator()(const state& x, state& dxdt, double /*t*/, const rates& p) const {
    if (equations == kind::dose_rule) {
      dxdt = {p[2] * x[1] - p[0] * x[0], -p[2] * x[1]};
    } else if (equations == kind::reaction) {
      const double v = p[0] * x[0] * x[1] - p[1] * x[2] * (start[3] > 0 ? x[3] : 1);
      dxdt = {-v, -v, v, v};
    } else if (equations == kind::harvest) {
      dxdt = {p[0] * x[0] * (1 - x[0] / p[1]) - (x[1] > limits[0] ? p[2] * x[0] : 0), x[0]};
    } else {
      dxdt = {p[0] - p[1] * x[0] - x[1], -p[2] * x[1]};
    }
    dxdt[4] = x[0];
  }

  void dose(state& x, const rates& p) const {
    x[dosed] += 100 * p[3] / (x[0] / p[1] > limits[0] ? 2 : 1) / (x[0] / p[1] > limits[1] ? 2 : 1);
  }
  double quantity(const state& x, const rates& p) const {
    return equations == kind::dose_rule ? x[asked] / p[1] : x[asked];
  }

  template <std::size_t N>
  static std::array<number, N> fuzzy(const std::array<double, N>& middle,
                                     const std::array<double, N>& share) {
    std::array<number, N> all;
    for (std::size_t k = 0; k < N; ++k) {
      all[k] = middle[k] * number::triangular(1 - share[k], 1, 1 + share[k]);
    }
    return all;
  }

  auto system(const std::array<number, 4>& given) const {
    return fz::with_events(
        fz::with_parameters(*this, given), fz::when(resets[0], resets[0]),
        fz::when(resets[1], resets[1]),
        fz::at_times(dose_times, [*this](state& x, const rates& p) { dose(x, p); }));
  }
  auto system() const { return system(fuzzy(peak, spread)); }

  fz::extension_answer<number> answer(const std::array<number, 4>& given,
                                      const fz::extension_options& options = {}) const {
    return fz::extension_solution(system(given), fuzzy(start, start_spread), 0, end, options)
        .at([*this](const state& x, double, const rates& p) { return quantity(x, p); }, end);
  }

  // By the classical Runge-Kutta method, with bisection for the resets.
  double by_hand(state x, const rates& p) const {
    double t = 0;
    for (std::size_t n = 0; n <= dose_times.size(); ++n) {
      const double until = n < dose_times.size() ? dose_times[n] : end;
      while (t < until) {
        double h = std::min(end / 200, until - t);
        const auto rises = [&](const reset& g, const state& next) {
          return g(x, t, p) <= 0 && g(next, t, p) > 0;
        };
        const auto is_eventful = [&](const state& next) {
          return rises(resets[0], next) || rises(resets[1], next) ||
                 (equations == kind::harvest && x[1] <= limits[0] && next[1] > limits[0]);
        };
        state next = step(x, p, h);
        if (is_eventful(next)) {
          for (double calm = 0; h - calm > 1e-10 * end;) {
            (is_eventful(step(x, p, (calm + h) / 2)) ? h : calm) = (calm + h) / 2;
          }
          next = step(x, p, h);
        }
        std::array is_due{rises(resets[0], next), rises(resets[1], next)};
        // One reset can set off the other.
        for (std::size_t k = 0; is_due[0] || is_due[1]; k = 1 - k) {
          if (std::exchange(is_due[k], false)) {
            x = next;
            resets[k](next, p);
            is_due[1 - k] = is_due[1 - k] || rises(resets[1 - k], next);
          }
        }
        x = next;
        t = h == until - t ? until : t + h;
      }
      n < dose_times.size() ? dose(x, p) : void();
    }
    return quantity(x, p);
  }

  // The range over uniform points of the cuts at alpha.
  std::array<double, 2> sampled(int samples, double alpha) const {
    std::mt19937_64 random(7);
    std::uniform_real_distribution<> offset(alpha - 1, 1 - alpha);
    std::array<double, 2> range{HUGE_VAL, -HUGE_VAL};
    for (int n = 0; n < samples; ++n) {
      state x = start;
      rates p = peak;
      for (std::size_t k = 0; k < 4; ++k) {
        x[k] *= 1 + start_spread[k] * offset(random);
        p[k] *= 1 + spread[k] * offset(random);
      }
      const double value = by_hand(x, p);
      range = {std::min(range[0], value), std::max(range[1], value)};
    }
    return range;
  }

private:
  // The harvest stays as it is at the start of the step.
  state step(const state& x, const rates& p, double h) const {
    model const& f = *this;
    state slope{};
    state next = x;
    for (const auto& [reach, weight] : {std::pair(0., 1.), {.5, 2.}, {.5, 2.}, {1., 1.}}) {
      state stage = x;
      for (std::size_t k = 0; k < x.size(); ++k) {
        stage[k] += equations == kind::harvest && k == 1 ? 0 : reach * h * slope[k];
      }
      f(stage, slope, 0, p);
      for (std::size_t k = 0; k < x.size(); ++k) {
        next[k] += weight * h / 6 * slope[k];
      }
    }
    return next;
  }
};

inline model random_model(unsigned seed) {
  std::mt19937_64 random(seed);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution<>(low, high)(random);
  };
  model m;
  m.equations = static_cast<kind>(seed % 4);
  const double reach = between(0.1, 0.4);
  for (std::size_t k = 0; k < 4; ++k) {
    m.spread[k] = k == 0 || random() % 3 > 0 ? reach : 0;
    m.start_spread[k] = random() % 2 > 0 ? reach : 0;
  }
  m.asked = random() % 3 == 0 ? 4 : 0;
  if (m.equations == kind::dose_rule) {
    m.peak = {between(0.02, 0.07), 10, between(0.1, 0.4), 1};
    m.dosed = random() % 2;
    for (std::size_t n = 0, doses = 3 + random() % 8; n < doses; ++n) {
      m.dose_times.push_back(24 * static_cast<double>(n));
    }
    m.end = m.dose_times.back() + between(6, 24);
    const double trough = 10 / std::expm1(24 * m.peak[0]);
    m.limits = {trough * between(0.6, 1), trough * between(0.8, 1.6)};
  } else if (m.equations == kind::reaction) {
    m.start = {1, between(1.2, 2), between(1, 2), random() % 2 > 0 ? 1.0 : 0};
    m.peak = {0.75, 0.25, 1, 1};
    m.resets = {reset{0, 0, -1, between(0.7, 0.9), 1, 0, between(1, 2)},
                reset{2, 2, 1, m.start[2] + between(0.1, 0.3), 3 * (random() % 2), 0, 1}};
    if (m.start[3] > 0 && random() % 2 > 0) {
      m.resets[0] = {3, 1, 1, 0, 0, 0, between(1, 2)};
    }
    m.end = between(1, 3);
  } else if (m.equations == kind::harvest) {
    m.start = {between(0.1, 0.4)};
    m.peak = {1, 1, between(0.1, 0.5), 1};
    m.limits = {between(1, 3)};
    m.resets = {reset{0, 0, 1, between(0.6, 0.9), 0, between(0.2, 0.6), 0},
                reset{1, 1, 1, m.limits[0] * between(1.2, 2), 0, 0.5, 0.05}};
    m.end = between(6, 14);
  } else {
    m.start = {0.3, 0.1};
    m.peak = {between(1.2, 2), 1, between(0.1, 0.5), 1};
    m.resets = {reset{0, 0, 1, 1, 0, 0, between(0.1, 0.5)},
                reset{0, 0, 1, 0.9, 1, 1, between(0.05, 0.3)}};
    m.asked = std::array<std::size_t, 3>{0, 1, 4}[random() % 3];
    m.end = between(3, 10);
  }
  return m;
}

// Three with known ends. The last two are after cases 357 and 352 of the SBML Test Suite.
inline double dose_rule_upper_end(const fz::extension_options& options) {
  model m;
  m.dose_times = {0, 24, 48, 72, 96, 120};
  m.limits = {5, 1e9};
  m.end = 144;
  return m
      .answer({number::triangular(0.03, 0.05, 0.08), number::triangular(8, 10, 12), 0, 1}, options)
      .value.upper(0);
}

inline double two_resets_upper_end(const fz::extension_options& options) {
  const model m{kind::reaction,
                {1, 2, 1},
                {0.2, 0.2, 0.2},
                {0.75, 0.25},
                {0.2, 0.2},
                {reset{0, 0, -1, 0.77, 1, 0, 0}, reset{2, 2, 1, 1.2, 0, 0, 1}},
                {}};
  const number half = number::triangular(0.4, 0.5, 0.6);
  const auto whole = fz::with_events(
      fz::with_parameters(m, std::array<number, 4>{0.75 * 2 * half, 0.25 * 2 * half, half, half}),
      fz::when(m.resets[0], [](state& x, const rates&) { x[1] = 1.2; }),
      fz::when(m.resets[1], [](state& x, const rates& p) { x[0] = p[2] / p[3]; }));
  return fz::extension_solution(whole, model::fuzzy(m.start, m.start_spread), 0, 1, options)
      .integral([](const state& x, double, const rates&) { return x[0]; })
      .value.upper(0);
}

inline double thin_strip_lower_end(const fz::extension_options& options) {
  model m{kind::reaction,
          {0.01, 0.012, 0.02, 0.01},
          {0.2, 0.2, 0.2, 0.2},
          {75, 25, 0, 1},
          {0.2, 0.2},
          {reset{3, 1, 1, 0, 0, 0, 0.02}, reset{2, 2, 1, 0.0225, 3, 0, 0.01}},
          {}};
  m.end = 2.5;
  return m.answer(model::fuzzy(m.peak, m.spread), options).value.lower(0);
}

} // namespace jump_models
