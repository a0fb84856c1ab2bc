#pragma once

#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <cmath>
#include <cstddef>
#include <vector>

#include "workloads.hpp"

// What the hardware allows: the 4-step method with the right-hand side fused in by hand, on aligned
// and padded vectors, with no check of any kind.
namespace bench {

#if defined(__AVX512F__)
constexpr std::size_t lanes = 8;
#elif defined(__AVX__)
constexpr std::size_t lanes = 4;
#else
constexpr std::size_t lanes = 2;
#endif
using wide = double __attribute__((vector_size(lanes * sizeof(double))));

inline wide smaller(wide a, wide b) {
  return a < b ? a : b;
}
inline wide larger(wide a, wide b) {
  return a > b ? a : b;
}

// Rows are the lower and upper ends of each component, or parameter, by turns.
inline std::array<wide, 2> fused_system(const std::array<wide, 2>& y, const std::array<wide, 2>& k,
                                        double decay) {
  return {decay * k[0] - y[1], decay * k[1] - y[0]};
}

inline std::array<wide, 6> fused_system(const std::array<wide, 6>& x, const std::array<wide, 4>& p,
                                        double /*decay*/) {
  const wide contact_lo = p[0] * x[0];
  const wide contact_hi = p[1] * x[1];
  const wide n_lo = smaller(contact_lo * x[2], contact_hi * x[2]);
  const wide n_hi = larger(contact_lo * x[3], contact_hi * x[3]);
  const wide r_lo = smaller(p[2] * x[2], p[3] * x[2]);
  const wide r_hi = larger(p[2] * x[3], p[3] * x[3]);
  return {-n_hi, -n_lo, n_lo - r_hi, n_hi - r_lo, r_lo, r_hi};
}

template <class Workload, std::size_t L>
std::vector<double> fused_limit() {
  constexpr std::size_t rows = 2 * Workload::components;
  constexpr std::size_t columns = (L + lanes - 1) / lanes;
  using table = std::array<std::array<wide, rows>, columns>;
  const auto to_table = [](const auto& flat) {
    table result{};
    for (std::size_t i = 0; i < rows * L; ++i) {
      result[i % L / lanes][i / L][i % L % lanes] = flat[i];
    }
    return result;
  };

  const double h = Workload::end / Workload::steps;
  flat_problem<Workload, L> problem;
  std::array<std::array<wide, 2 * Workload::parameters.size()>, columns> parameters{};
  for (std::size_t i = 0; i < problem.parameters.size() * L; ++i) {
    parameters[i % L / lanes][i / L * 2][i % L % lanes] = problem.parameters[i / L].lower[i % L];
    parameters[i % L / lanes][i / L * 2 + 1][i % L % lanes] =
        problem.parameters[i / L].upper[i % L];
  }
  std::array<table, 3> history{};
  for (std::size_t n = 0; n < 3; ++n) {
    auto slope = problem.x;
    const double t = static_cast<double>(n) * h;
    problem.system()(problem.x, slope, t);
    history[n] = to_table(slope);
    boost::numeric::odeint::runge_kutta4<decltype(slope)>().do_step(problem.system(), problem.x, t,
                                                                    h);
  }

  table x = to_table(problem.x);
  std::array<table*, 3> past{&history[0], &history[1], &history[2]};
  const std::array<double, 4> w{-9 * h / 24, 37 * h / 24, -59 * h / 24, 55 * h / 24};
  for (std::size_t n = 3; n < Workload::steps; ++n) {
    const double decay = rows == 2 ? std::exp(-static_cast<double>(n) * h) : 0;
    for (std::size_t c = 0; c < columns; ++c) {
      const auto f = fused_system(x[c], parameters[c], decay);
#pragma GCC unroll 6
      for (std::size_t r = 0; r < rows; ++r) {
        x[c][r] += w[0] * (*past[0])[c][r] + w[1] * (*past[1])[c][r] + w[2] * (*past[2])[c][r] +
                   w[3] * f[r];
        (*past[0])[c][r] = f[r];
      }
    }
    past = {past[1], past[2], past[0]};
  }

  std::vector<double> result(rows * L);
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] = x[i % L / lanes][i / L][i % L % lanes];
  }
  return result;
}

// The least memory traffic of a step on a large state: read it and three derivatives, write two.
inline double stream_limit(std::size_t ends, std::size_t steps) {
  struct line {
    wide value;
  };
  const std::vector<line> ones(ends / lanes, line{wide{} + 1});
  std::array<std::vector<line>, 4> buffers{ones, ones, ones, ones};
  for (std::size_t n = 0; n < steps; ++n) {
    line* const x = buffers[3].data();
    line* const oldest = buffers[n % 3].data();
    const line* const older = buffers[(n + 1) % 3].data();
    const line* const old = buffers[(n + 2) % 3].data();
    for (std::size_t i = 0; i < ones.size(); ++i) {
      const wide next = 0.25 * (x[i].value + oldest[i].value + older[i].value + old[i].value);
      x[i].value = oldest[i].value = next;
    }
  }
  return buffers[3].back().value[0];
}

} // namespace bench
