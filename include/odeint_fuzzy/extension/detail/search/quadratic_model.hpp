#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <tuple>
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

  // Returns the step to a minimum, within the two limits that limits_of(i) gives for each axis. It
  // descends along each axis in turn, and then along the way made in two such sweeps, which follows
  // a slanted valley.
  template <class LimitsOf>
  const std::vector<double>& minimise(LimitsOf limits_of) {
    const std::size_t size = gradient.size();
    low_.resize(size);
    high_.resize(size);
    for (std::size_t i = 0; i < size; ++i) {
      std::tie(low_[i], high_[i]) = limits_of(i);
    }
    std::vector<double>& s = step_;
    s.assign(size, 0);
    slope_ = gradient;
    anchor_ = s;
    double gain = 0;
    for (int sweep = 1; sweep <= 100; ++sweep) {
      const double before = gain;
      for (std::size_t i = 0; i < size; ++i) {
        const double step = best_step(slope_[i], hessian(i, i), low_[i] - s[i], high_[i] - s[i]);
        gain += move(s, i, step);
      }
      if (gain - before <= 1e-6 * gain) {
        break;
      }
      if (sweep % 2 == 0) {
        gain += extrapolate(s);
      }
    }
    gain_ = gain;
    return s;
  }

  // Where the Hessian is of rank one but for its errors, those would decide how a valley's floor
  // bends. Then this gives the floor the same curvature in every direction, and returns true.
  bool level_floor(double curvature) {
    const std::size_t size = gradient.size();
    std::size_t pivot = 0;
    for (std::size_t i = 1; i < size; ++i) {
      pivot = hessian(i, i) > hessian(pivot, pivot) ? i : pivot;
    }
    const double steepest = hessian(pivot, pivot);
    const auto wall = [&](std::size_t i, std::size_t j) {
      return hessian(i, pivot) * hessian(j, pivot) / steepest;
    };
    for (std::size_t i = 0; i < size; ++i) {
      if (size == 1 ||
          !(std::abs(hessian(i, i) - wall(i, i)) < 0.4 * wall(i, i) + 0.01 * steepest)) {
        return false;
      }
    }
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size && i != pivot; ++j) {
        hessian(i, j) = j == pivot ? hessian(i, j) : wall(i, j) + (i == j ? curvature : 0);
      }
    }
    pivot_ = pivot;
    floor_ = curvature;
    return true;
  }

  // Of that floor, if the last step has in truth gained so much.
  double floor_curvature(double gained) const {
    double length = 1e-300;
    for (std::size_t i = 0; i < step_.size(); ++i) {
      length += i == pivot_ ? 0 : step_[i] * step_[i];
    }
    return (std::max)(floor_ + 2 * (gain_ - gained) / length, floor_ / 8);
  }

  // Of the last step.
  double gain() const { return gain_; }
  double largest_change_of_slope() const {
    double most = 0;
    for (std::size_t i = 0; i < gradient.size(); ++i) {
      most = (std::max)({most, std::abs(gradient[i]), std::abs(slope_[i] - gradient[i])});
    }
    return most;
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

  double extrapolate(std::vector<double>& s) {
    std::vector<double>& way = anchor_;
    double reach = 1e6;
    for (std::size_t i = 0; i < s.size(); ++i) {
      const double room = (s[i] < anchor_[i] ? low_[i] : high_[i]) - s[i];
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

  std::vector<double> hessian_, low_, high_, step_, slope_, anchor_;
  double gain_ = 0, floor_ = 0;
  std::size_t pivot_ = 0;
};

} // namespace odeint_fuzzy::detail
