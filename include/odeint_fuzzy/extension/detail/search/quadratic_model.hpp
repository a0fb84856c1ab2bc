#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

namespace odeint_fuzzy::detail {

// g s + s H s / 2, with a symmetric H that may be indefinite.
class quadratic_model {
public:
  void reset(std::size_t size) {
    gradient.assign(size, 0);
    hessian_.assign(size * size, 0);
  }

  std::vector<double> gradient;
  double& hessian(std::size_t i, std::size_t j) { return hessian_[i * gradient.size() + j]; }

  // Seeks a minimum with low <= s <= high, and returns the gain. It descends along each axis in
  // turn, and then along the way made in two such sweeps, which follows a slanted valley.
  double minimise(const std::vector<double>& low, const std::vector<double>& high,
                  std::vector<double>& s) {
    const std::size_t size = gradient.size();
    s.assign(size, 0);
    slope_ = gradient;
    anchor_ = s;
    double gain = 0;
    for (int sweep = 1; sweep <= 100; ++sweep) {
      const double before = gain;
      for (std::size_t i = 0; i < size; ++i) {
        const double step = best_step(slope_[i], hessian(i, i), low[i] - s[i], high[i] - s[i]);
        gain += move(s, i, step);
      }
      if (gain - before <= 1e-6 * gain) {
        break;
      }
      if (sweep % 2 == 0) {
        gain += extrapolate(low, high, s);
      }
    }
    return gain;
  }

private:
  static double best_step(double slope, double curvature, double low, double high) {
    if (curvature > 0) {
      return (std::max)(low, (std::min)(-slope / curvature, high));
    }
    const auto change = [&](double step) { return step * (slope + curvature * step / 2); };
    const double step = change(low) < change(high) ? low : high;
    return change(step) < 0 ? step : 0;
  }

  double move(std::vector<double>& s, std::size_t i, double step) {
    const double gain = -step * (slope_[i] + hessian(i, i) * step / 2);
    s[i] += step;
    for (std::size_t j = 0; step != 0 && j < s.size(); ++j) {
      slope_[j] += hessian(i, j) * step;
    }
    return gain;
  }

  double extrapolate(const std::vector<double>& low, const std::vector<double>& high,
                     std::vector<double>& s) {
    std::vector<double>& way = anchor_;
    double reach = 1e6;
    for (std::size_t i = 0; i < s.size(); ++i) {
      const double room = (s[i] < anchor_[i] ? low[i] : high[i]) - s[i];
      way[i] = std::abs(room) > 1e-14 ? s[i] - anchor_[i] : 0;
      reach = way[i] != 0 ? (std::min)(reach, room / way[i]) : reach;
    }
    double slope = 0;
    double curvature = 0;
    for (std::size_t i = 0; i < s.size(); ++i) {
      slope += slope_[i] * way[i];
      for (std::size_t j = 0; j < s.size(); ++j) {
        curvature += way[i] * hessian(i, j) * way[j];
      }
    }
    const double length = best_step(slope, curvature, 0, reach);
    double gain = 0;
    for (std::size_t i = 0; i < s.size(); ++i) {
      gain += move(s, i, length * way[i]);
    }
    anchor_ = s;
    return gain;
  }

  std::vector<double> hessian_, slope_, anchor_;
};

} // namespace odeint_fuzzy::detail
