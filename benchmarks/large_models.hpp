#pragma once

// Models with many inputs or many components.

#include <boost/math/constants/constants.hpp>
#include <cmath>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace large_models {

namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>;
using boost::math::double_constants::pi;

inline number about(double middle, double spread = 0.2) {
  return middle * number::triangular(1 - spread, 1, 1 + spread);
}

// A signal passes four saturable steps, and then switches on thirty genes. Of its 70 inputs, twelve
// bear on x[20].
inline auto regulon() {
  std::vector<number> inputs(70);
  for (std::size_t j = 0; j < inputs.size(); ++j) {
    inputs[j] = about(0.005 * static_cast<double>(j) + (j % 2 == 0 ? 0.6 : 0.4));
  }
  const auto rates = [](const auto& x, auto& dxdt, double /*t*/, const auto& p) {
    dxdt[0] = -p[0] * x[0];
    for (std::size_t i = 1; i < 5; ++i) {
      dxdt[i] = p[2 * i] * x[i - 1] / (p[1] + x[i - 1]) - p[2 * i + 1] * x[i];
    }
    const auto activity = x[4] * x[4] / (1 + x[4] * x[4]);
    for (std::size_t i = 5; i < 35; ++i) {
      dxdt[i] = p[2 * i] * activity - p[2 * i + 1] * x[i];
    }
  };
  std::vector<number> start(35);
  start[0] = 1;
  return fz::extension_solution(fz::generic_system(rates, inputs), start, 0, 40);
}

// Ten tanks in a row, each with a feed and a drain, whose rates lie evenly among `count` inputs.
inline auto tanks_among(std::size_t count) {
  const auto rates = [gap = count / 20](const auto& x, auto& dxdt, double /*t*/, const auto& p) {
    for (std::size_t i = 0; i < 10; ++i) {
      dxdt[i] = p[2 * i * gap] - p[(2 * i + 1) * gap] * x[i];
      if (i > 0) {
        dxdt[i] += p[(2 * i - 1) * gap] * x[i - 1];
      }
    }
  };
  return fz::generic_system(rates, std::vector<number>(count, about(1)));
}

// Heat spreads along a rod, and is lost from it. The rates of both are fuzzy. The rod begins with a
// wave of heat, or else with all of it in the first cell.
inline auto rod(std::size_t cells, bool begins_with_a_wave) {
  const auto rates = [](const auto& x, auto& dxdt, double /*t*/, const auto& d, const auto& k) {
    const std::size_t last = x.size() - 1;
    for (std::size_t i = 0; i <= last; ++i) {
      dxdt[i] = d * (x[i > 0 ? i - 1 : 0] - 2 * x[i] + x[i < last ? i + 1 : last]) - k * x[i];
    }
  };
  std::vector<number> start(cells);
  start[0] = 1;
  for (std::size_t i = 0; i < cells && begins_with_a_wave; ++i) {
    start[i] = std::cos(pi * (static_cast<double>(i) + 0.5) / static_cast<double>(cells)) + 2;
  }
  return fz::extension_solution(fz::generic_system(rates, about(1e4), about(1)), start, 0, 1);
}

} // namespace large_models
