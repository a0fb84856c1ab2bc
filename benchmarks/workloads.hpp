#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <odeint_fuzzy/system/generic_system.hpp>
#include <type_traits>
#include <vector>

// Each workload states its equation twice: `system` as on paper, for fuzzy numbers and Boost
// intervals, and `flat` as endpoint equations derived by hand. A flat state holds, for each
// component, its L lower ends and then its L upper ends. The derivation uses what a modeller knows:
// that the rates and the susceptibles are positive.
namespace bench {

struct triangle {
  double left, peak, right;

  double lower(double alpha) const { return left + alpha * (peak - left); }
  double upper(double alpha) const { return right - alpha * (right - peak); }
};

template <std::size_t L>
struct ends {
  alignas(L > 1 ? 64 : 8) std::array<double, L> lower;
  alignas(L > 1 ? 64 : 8) std::array<double, L> upper;
};

struct paper {
  static constexpr const char* name = "paper";
  static constexpr std::size_t components = 1, steps = 4000;
  static constexpr double end = 2, end_under_ii = 0.9;
  static constexpr std::array<triangle, 1> parameters{{{-1, 0, 1}}};
  template <class Number, std::size_t PerComponent = 1>
  using state = std::array<Number, PerComponent>;

  static triangle start(std::size_t /*component*/, bool /*for_ii*/) { return parameters[0]; }

  template <class State, class Parameters>
  static void system(const State& y, State& dydt, double t, const Parameters& p) {
    dydt[0] = -y[0] + std::exp(-t) * p[0];
  }

  template <std::size_t L>
  static void flat(const double* __restrict y, double* __restrict dydt, double t,
                   const ends<L>* p) {
    const double decay = std::exp(-t);
    for (std::size_t j = 0; j < L; ++j) {
      dydt[j] = decay * p[0].lower[j] - y[L + j];
      dydt[L + j] = decay * p[0].upper[j] - y[j];
    }
  }
};

struct epidemic {
  static constexpr const char* name = "epidemic";
  static constexpr std::size_t components = 3, steps = 4000;
  static constexpr double end = 5, end_under_ii = 0.2;
  static constexpr std::array<triangle, 2> parameters{{{0.45, 0.5, 0.55}, {0.09, 0.1, 0.11}}};
  template <class Number, std::size_t PerComponent = 1>
  using state = std::array<Number, 3 * PerComponent>;

  // Under (ii) a crisp component would break down at once.
  static triangle start(std::size_t component, bool for_ii) {
    const std::array<triangle, 3> all{{{0.98, 0.99, 1},
                                       {0.005, 0.01, 0.015},
                                       for_ii ? triangle{0, 0.01, 0.02} : triangle{0, 0, 0}}};
    return all[component];
  }

  template <class State, class Parameters>
  static void system(const State& x, State& dxdt, double /*t*/, const Parameters& p) {
    const auto infections = p[0] * x[0] * x[1];
    const auto recoveries = p[1] * x[1];
    dxdt[0] = -infections;
    dxdt[1] = infections - recoveries;
    dxdt[2] = recoveries;
  }

  template <std::size_t L>
  static void flat(const double* __restrict x, double* __restrict dxdt, double /*t*/,
                   const ends<L>* p) {
    for (std::size_t j = 0; j < L; ++j) {
      const double contact_lo = p[0].lower[j] * x[j];
      const double contact_hi = p[0].upper[j] * x[L + j];
      const double i_lo = x[2 * L + j];
      const double i_hi = x[3 * L + j];
      const double n_lo = std::min(contact_lo * i_lo, contact_hi * i_lo);
      const double n_hi = std::max(contact_lo * i_hi, contact_hi * i_hi);
      const double r_lo = std::min(p[1].lower[j] * i_lo, p[1].upper[j] * i_lo);
      const double r_hi = std::max(p[1].lower[j] * i_hi, p[1].upper[j] * i_hi);
      dxdt[j] = -n_hi;
      dxdt[L + j] = -n_lo;
      dxdt[2 * L + j] = n_lo - r_hi;
      dxdt[3 * L + j] = n_hi - r_lo;
      dxdt[4 * L + j] = r_lo;
      dxdt[5 * L + j] = r_hi;
    }
  }
};

// Two neurons, of which the first excites the second and the second inhibits the first.
struct neurons {
  static constexpr const char* name = "neurons";
  static constexpr std::size_t components = 2, steps = 500;
  static constexpr double end = 2, end_under_ii = 0.2;
  static constexpr std::array<triangle, 1> parameters{{{0.9, 1, 1.1}}};
  template <class Number, std::size_t PerComponent = 1>
  using state = std::array<Number, 2 * PerComponent>;

  static triangle start(std::size_t /*component*/, bool /*for_ii*/) { return {0.3, 0.5, 0.7}; }

  template <class State, class Parameters>
  static void system(const State& x, State& dxdt, double /*t*/, const Parameters& p) {
    dxdt[0] = p[0] * exp(-x[1]) - x[0];
    dxdt[1] = tanh(x[0]) - x[1];
  }

  template <std::size_t L>
  static void flat(const double* __restrict x, double* __restrict dxdt, double /*t*/,
                   const ends<L>* p) {
    for (std::size_t j = 0; j < L; ++j) {
      dxdt[j] = p[0].lower[j] * std::exp(-x[3 * L + j]) - x[L + j];
      dxdt[L + j] = p[0].upper[j] * std::exp(-x[2 * L + j]) - x[j];
      dxdt[2 * L + j] = std::tanh(x[j]) - x[3 * L + j];
      dxdt[3 * L + j] = std::tanh(x[L + j]) - x[2 * L + j];
    }
  }
};

// Each compartment drains into the next at the fuzzy rate k.
struct chain {
  static constexpr const char* name = "chain";
  static constexpr std::size_t components = 10'000, steps = 500;
  static constexpr double end = 2, end_under_ii = 0.2;
  static constexpr std::array<triangle, 1> parameters{{{0.9, 1, 1.1}}};
  template <class Number, std::size_t PerComponent = 1>
  using state = std::vector<Number>;

  static triangle start(std::size_t component, bool /*for_ii*/) {
    const double peak = 1 + 0.1 * std::sin(static_cast<double>(component));
    return {0.8 * peak, peak, 1.2 * peak};
  }

  template <class State, class Parameters>
  static void system(const State& x, State& dxdt, double /*t*/, const Parameters& p) {
    typename State::value_type inflow(0.0);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const auto outflow = p[0] * x[i];
      dxdt[i] = inflow - outflow;
      inflow = outflow;
    }
  }

  template <std::size_t L, std::size_t Components = components>
  static void flat(const double* __restrict x, double* __restrict dxdt, double /*t*/,
                   const ends<L>* p) {
    const ends<L> k = p[0];
    ends<L> inflow{};
    for (std::size_t i = 0; i < Components; ++i, x += 2 * L, dxdt += 2 * L) {
      for (std::size_t j = 0; j < L; ++j) {
        const double out_lo = std::min(k.lower[j] * x[j], k.upper[j] * x[j]);
        const double out_hi = std::max(k.lower[j] * x[L + j], k.upper[j] * x[L + j]);
        dxdt[j] = inflow.lower[j] - out_hi;
        dxdt[L + j] = inflow.upper[j] - out_lo;
        inflow.lower[j] = out_lo;
        inflow.upper[j] = out_hi;
      }
    }
  }
};

inline double alpha_of(std::size_t level, std::size_t levels) {
  return static_cast<double>(level) / static_cast<double>(levels - 1);
}

template <class Item, std::size_t N>
void set_length(std::array<Item, N>& /*x*/, std::size_t /*length*/) {}

template <class Item>
void set_length(std::vector<Item>& x, std::size_t length) {
  x.resize(length);
}

// L levels of a workload in flat form, from level `first` of `levels`.
template <class Workload, std::size_t L>
struct flat_problem {
  using state = typename Workload::template state<double, 2 * L>;

  alignas(64) state x{};
  std::array<ends<L>, Workload::parameters.size()> parameters{};

  explicit flat_problem(bool for_ii = false, std::size_t first = 0, std::size_t levels = L) {
    set_length(x, 2 * L * Workload::components);
    for (std::size_t j = 0; j < L; ++j) {
      const double alpha = alpha_of(first + j, levels);
      for (std::size_t i = 0; i < Workload::components; ++i) {
        const triangle start = Workload::start(i, for_ii);
        x[2 * i * L + j] = start.lower(alpha);
        x[(2 * i + 1) * L + j] = start.upper(alpha);
      }
      for (std::size_t i = 0; i < parameters.size(); ++i) {
        parameters[i].lower[j] = Workload::parameters[i].lower(alpha);
        parameters[i].upper[j] = Workload::parameters[i].upper(alpha);
      }
    }
  }

  auto system() const {
    return [this](const state& y, state& dydt, double t) {
      Workload::flat(y.data(), dydt.data(), t, parameters.data());
    };
  }
};

// The same workload in fuzzy numbers.
template <class Workload, class Number>
struct fuzzy_problem {
  using state = typename Workload::template state<Number>;

  state x{};
  std::array<Number, Workload::parameters.size()> parameters{};

  explicit fuzzy_problem(bool for_ii = false, const typename Number::grid_type& grid = {}) {
    const auto make = [&](const triangle& u) {
      return Number::triangular(u.left, u.peak, u.right, grid);
    };
    set_length(x, Workload::components);
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = make(Workload::start(i, for_ii));
    }
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      parameters[i] = make(Workload::parameters[i]);
    }
  }

  auto system() const {
    return
        [this](const state& y, state& dydt, double t) { Workload::system(y, dydt, t, parameters); };
  }

  auto generic() const {
    return odeint_fuzzy::generic_system(
        [](const auto& y, auto& dydt, double t, const auto& p) { Workload::system(y, dydt, t, p); },
        parameters);
  }
};

// The ends of a flat or a fuzzy state, in flat order.
template <class State>
std::vector<double> ends_of(const State& x) {
  if constexpr (std::is_same_v<typename State::value_type, double>) {
    return {x.begin(), x.end()};
  } else {
    std::vector<double> all;
    all.reserve(2 * x.size() * x[0].levels());
    for (const auto& u : x) {
      for (std::size_t j = 0; j < 2 * u.levels(); ++j) {
        all.push_back(j < u.levels() ? u.lower(j) : u.upper(j - u.levels()));
      }
    }
    return all;
  }
}

inline double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  double largest = a.size() == b.size() ? 0 : HUGE_VAL;
  for (std::size_t i = 0; i < a.size() && i < b.size(); ++i) {
    const double difference = std::abs(a[i] - b[i]);
    largest = std::isnan(difference) ? HUGE_VAL : std::max(largest, difference);
  }
  return largest;
}

} // namespace bench
