#pragma once

#include <numeric>

#include "problems.hpp"
#include "stiff_problems.hpp"

namespace stiff {

using crisp = std::vector<double>;

inline void heat(const crisp& u, crisp& dudt, double /*t*/) {
  const double scale = std::pow(u.size() + 1, 2);
  for (std::size_t k = 0; k < u.size(); ++k) {
    dudt[k] = scale * ((k > 0 ? u[k - 1] : 0) - 2 * u[k] + (k + 1 < u.size() ? u[k + 1] : 0));
  }
}

// The slowest mode at t.
inline crisp heat_mode(std::size_t cells, double t) {
  const auto n = static_cast<double>(cells + 1);
  crisp u(cells);
  for (std::size_t k = 0; k < cells; ++k) {
    u[k] = std::sin(pi * static_cast<double>(k + 1) / n) *
           std::exp(-std::pow(2 * n * std::sin(pi / (2 * n)), 2) * t);
  }
  return u;
}

inline double largest_difference(const crisp& a, const crisp& b) {
  return std::inner_product(
      a.begin(), a.end(), b.begin(), 0.0, [](double x, double y) { return std::max(x, y); },
      [](double x, double y) { return distance(x, y); });
}

inline run_time_number around(double middle, double spread, std::size_t levels = 11) {
  return run_time_number::triangular(middle - spread, middle, middle + spread,
                                     fz::alpha_grid(levels));
}

inline const system_of<run_time_number> fast_decay = [](const auto& y, auto& dydt, double) {
  dydt = -1000 * y;
};

} // namespace stiff
