#pragma once

#include "support/test.hpp"

// Independent cells, so that any share of them can run anywhere. Under (ii) the narrower ones break
// down first.
using cells = std::vector<number>;

inline cells make_cells(std::size_t count) {
  cells x;
  for (std::size_t k = 0; k < count; ++k) {
    const double spread = 2 - 1.5 * static_cast<double>(k) / static_cast<double>(count - 1);
    x.push_back(number::triangular(-spread, 0, spread));
  }
  return x;
}

// The last cell breaks down at t = 0.5.
inline void cell_system(const cells& x, cells& dxdt, double t) {
  static const number k = number::triangular(-1, 0, 1);
  for (std::size_t n = 0; n < x.size(); ++n) {
    dxdt[n] = std::exp(-t) * k - x[n];
  }
}
