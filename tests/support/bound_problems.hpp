#pragma once

#include <algorithm>
#include <array>
#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <cstddef>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <random>
#include <vector>

// Problems for enclosure_stepper, and the sampling that it is held against.
namespace bounds {

using number = odeint_fuzzy::fuzzy_number<double, 11>;

inline number about(double peak, double radius) {
  return number::triangular(peak - radius, peak, peak + radius);
}

template <class System, std::size_t N, std::size_t Parameters>
struct problem {
  using state = std::array<number, N>;

  const char* name;
  System system;
  state start;
  std::array<number, Parameters> parameters;
  double end;

  state enclose() const {
    state x = start;
    odeint_fuzzy::enclosure_stepper<state>().do_step(
        odeint_fuzzy::generic_system(system, parameters), x, 0.0, end);
    return x;
  }

  // The cuts after each of so many even outputs.
  std::vector<state> enclose(std::size_t outputs) const {
    std::vector<state> all;
    state x = start;
    boost::numeric::odeint::integrate_n_steps(odeint_fuzzy::enclosure_stepper<state>(),
                                              odeint_fuzzy::generic_system(system, parameters), x,
                                              0.0, end / static_cast<double>(outputs), outputs,
                                              [&](const state& y, double) { all.push_back(y); });
    return {all.begin() + 1, all.end()};
  }

  // For each level below the core so many points, a quarter of them corners and a quarter on edges,
  // on the classical Runge-Kutta method.
  std::vector<state> sample(int points, std::size_t steps, std::size_t outputs) const {
    using crisp = std::array<double, N>;
    std::mt19937_64 random(1);
    std::vector<state> all(outputs);
    const double h = end / static_cast<double>(steps);
    for (std::size_t j = 0; j <= 10; ++j) {
      for (int point = 0; point < (j < 10 ? points : 1); ++point) {
        std::size_t free = 4 * point < points ? N + Parameters : random() % (N + Parameters);
        const auto draw = [&](const number& u) {
          const double share = std::uniform_real_distribution<>()(random);
          const bool is_free = free-- == 0 || 2 * point >= points;
          return u.lower(j) + (u.upper(j) - u.lower(j)) * (is_free ? share : std::round(share));
        };
        crisp x;
        std::array<double, Parameters> p;
        std::transform(start.begin(), start.end(), x.begin(), draw);
        std::transform(parameters.begin(), parameters.end(), p.begin(), draw);
        const auto f = [&](const crisp& y, crisp& dydt, double t) { system(y, dydt, t, p); };
        boost::numeric::odeint::runge_kutta4_classic<crisp> stepper;
        for (std::size_t output = 0, n = 0; output < outputs; ++output) {
          for (; n < (output + 1) * steps / outputs; ++n) {
            stepper.do_step(f, x, static_cast<double>(n) * h, h);
          }
          for (std::size_t k = 0; k < N; ++k) {
            number& u = all[output][k];
            u.set_ends(j, point == 0 ? x[k] : std::min(x[k], u.lower(j)),
                       point == 0 ? x[k] : std::max(x[k], u.upper(j)));
          }
        }
      }
    }
    return all;
  }
  state sample(int points, std::size_t steps) const { return sample(points, steps, 1).front(); }
};

template <std::size_t N, std::size_t Parameters = 0, class System>
problem<System, N, Parameters> make(const char* name, System system,
                                    const std::array<number, N>& start, double end,
                                    const std::array<number, Parameters>& parameters = {}) {
  return {name, system, start, parameters, end};
}

inline auto rotation() {
  const auto system = [](const auto& x, auto& dxdt, const auto&, const auto&) {
    dxdt = {x[1], -x[0]};
  };
  return make<2>("rotation", system, {about(1, 0.1), about(0, 0.1)}, 20);
}

inline auto predators() {
  const auto system = [](const auto& x, auto& dxdt, const auto&, const auto&) {
    dxdt = {2 * x[0] * (1 - x[1]), -x[1] * (1 - x[0])};
  };
  return make<2>("predators", system, {about(1, 0.05), about(3, 0.05)}, 5.488);
}

inline auto epidemic() {
  const auto system = [](const auto& x, auto& dxdt, const auto&, const auto& p) {
    const auto infections = p[0] * x[0] * x[1];
    dxdt = {-infections, infections - p[1] * x[1]};
  };
  return make<2, 2>("epidemic", system, {0.99, about(0.01, 0.002)}, 60,
                    {about(0.3, 0.02), about(0.1, 0.01)});
}

inline auto laub_loomis(double radius) {
  const auto system = [](const auto& x, auto& dxdt, const auto&, const auto&) {
    dxdt = {1.4 * x[2] - 0.9 * x[0],       2.5 * x[4] - 1.5 * x[1],  0.6 * x[6] - 0.8 * x[1] * x[2],
            2 - 1.3 * x[2] * x[3],         0.7 * x[0] - x[3] * x[4], 0.3 * x[0] - 3.1 * x[5],
            1.8 * x[5] - 1.5 * x[1] * x[6]};
  };
  std::array<number, 7> start{1.2, 1.05, 1.5, 2.4, 1, 0.1, 0.45};
  for (number& u : start) {
    u += about(0, radius);
  }
  return make<7>("Laub-Loomis", system, start, 20);
}

inline auto outbreak() {
  return make<2, 2>("outbreak", epidemic().system, {0.999, number::triangular(5e-4, 1e-3, 2e-3)},
                    200, {about(0.3, 0.1), number::triangular(0.08, 0.1, 0.14)});
}

inline auto substrate() {
  const auto system = [](const auto& y, auto& dydt, const auto&, const auto& p) {
    dydt[0] = -p[0] * y[0] / (p[1] + y[0]);
  };
  return make<1, 2>("substrate", system, {about(10, 1)}, 24, {about(1, 0.2), about(0.5, 0.1)});
}

inline auto oscillators() {
  const auto system = [](const auto& x, auto& dxdt, const auto&, const auto&) {
    const auto force = [&](std::size_t own, std::size_t other) {
      return 2 * (1 - x[own] * x[own]) * x[own + 1] - x[own] + (x[other] - x[own]);
    };
    dxdt = {x[1], force(0, 2), x[3], force(2, 0)};
  };
  const number x = about(1.7, 0.15);
  const number y = about(2.4, 0.05);
  return make<4>("oscillators", system, {x, y, x, y}, 8);
}

inline auto saturation() {
  const auto system = [](const auto& x, auto& dxdt, const auto&, const auto& k) {
    using std::max, std::min;
    dxdt = {x[1], max(-1.0, min(1.0, -k[0] * x[0] - 2 * x[1]))};
  };
  return make<2, 1>("saturation", system, {about(2, 0.1), 0}, 10, {about(2, 0.2)});
}

inline auto valve() {
  const auto system = [](const auto& y, auto& dydt, const auto&, const auto& k) {
    using std::min;
    dydt[0] = min(1.0, k[0] * (5 - y[0])) - 0.1 * y[0];
  };
  return make<1, 1>("valve", system, {about(0, 0.5)}, 12, {about(1, 0.2)});
}

// x'' + damping x' + stiffness x = w from rest, where w varies in time within 0.1.
struct shaken_spring {
  using state = std::array<number, 2>;

  const char* name;
  double damping, stiffness, end;

  auto system() const {
    const auto f = [*this](const auto& x, auto& dxdt, const auto&, const auto& w) {
      dxdt = {x[1], w - damping * x[1] - stiffness * x[0]};
    };
    return odeint_fuzzy::inclusion_system(odeint_fuzzy::generic_system(f, about(0, 0.1)));
  }

  template <class State = state>
  std::vector<state> enclose(std::size_t outputs) const {
    std::vector<state> all;
    State x{};
    boost::numeric::odeint::integrate_n_steps(odeint_fuzzy::enclosure_stepper<state>(), system(), x,
                                              0.0, end / static_cast<double>(outputs), outputs,
                                              [&](const state& y, double) { all.push_back(y); });
    return {all.begin() + 1, all.end()};
  }

  // The worst w follows the sign of the response to an impulse, so that its size is integrated.
  state exact(double t) const {
    constexpr int cells = 200'000;
    const double frequency = std::sqrt(stiffness - damping * damping / 4);
    std::array<double, 2> reach{};
    for (int n = 0; n < cells; ++n) {
      const double s = (n + 0.5) * t / cells;
      const double weight = 0.1 * t / cells * std::exp(-damping * s / 2);
      const double sine = std::sin(frequency * s) / frequency;
      reach[0] += weight * std::abs(sine);
      reach[1] += weight * std::abs(std::cos(frequency * s) - damping / 2 * sine);
    }
    return {about(0, reach[0]), about(0, reach[1])};
  }
};

inline constexpr shaken_spring light_spring{"light spring", 0.2, 1, 20};
inline constexpr shaken_spring damped_spring{"damped spring", 1, 4, 10};

// Over all cuts, as shares of the support's width.
struct comparison {
  // By how much an inner end lies outside the outer cut, and how much wider that is.
  double escape = -HUGE_VAL, excess = 0;

  template <class State>
  comparison(const State& outer, const State& inner) {
    include(outer, inner);
  }
  // At each output.
  template <class State>
  comparison(const std::vector<State>& outer, const std::vector<State>& inner) {
    for (std::size_t n = 0; n < outer.size(); ++n) {
      include(outer[n], inner[n]);
    }
  }

private:
  template <class State>
  void include(const State& outer, const State& inner) {
    for (std::size_t k = 0; k < outer.size(); ++k) {
      // All solutions may agree for a while.
      const double unit = std::max(width(inner[k]), 1e-6 * std::abs(inner[k].upper(0)));
      for (std::size_t j = 0; j <= 10; ++j) {
        const double below = (inner[k].lower(j) - outer[k].lower(j)) / unit;
        const double above = (outer[k].upper(j) - inner[k].upper(j)) / unit;
        escape = std::max({escape, -below, -above});
        excess = std::max(excess, below + above);
      }
    }
  }
};

} // namespace bounds
