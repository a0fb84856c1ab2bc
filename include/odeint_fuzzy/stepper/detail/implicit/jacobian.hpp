#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <stdexcept>
#include <vector>

#include <odeint_fuzzy/stepper/detail/implicit/band_matrix.hpp>
#include <odeint_fuzzy/stepper/detail/implicit/flat_system.hpp>
#include <odeint_fuzzy/stepper/detail/run/memory.hpp>

namespace odeint_fuzzy::detail {

// What a user's Jacobian fills. It arrives as zeros, and drops entries outside the band.
template <class Real>
class jacobian_view {
public:
  jacobian_view(const band& shape, Real* entries) : shape_(shape), entries_(entries) {}

  std::size_t size() const { return shape_.size; }

  Real& operator()(std::size_t i, std::size_t j) {
    if (i >= size() || j >= size()) {
      fail<std::out_of_range>("a Jacobian of ", size(), " components has no entry (", i, ", ", j,
                              ")");
    }
    return i >= shape_.first_row(j) && i < shape_.end_row(j) ? entries_[shape_.column_start(j) + i]
                                                             : dropped_;
  }

private:
  band shape_;
  Real* entries_;
  Real dropped_ = 0;
};

// The Jacobian of a flat_system, block by block.
template <class State, class Time>
class jacobian {
  using real = real_t<State>;
  using vector = std::vector<real>;
  static constexpr std::size_t ends = flat_system<State>::ends;

public:
  // The bandwidths, in components. They grow if they prove too narrow.
  std::size_t below = (std::numeric_limits<std::size_t>::max)(), above = below;
  std::function<void(const State&, jacobian_view<real>&, const Time&)> given;

  const band& shape() const { return shape_; }
  const vector& entries() const { return entries_; }

  // The norm of what the band, or a given Jacobian, was found to leave out.
  const real& defect() const { return defect_; }

  // Throws std::length_error if it and its factors would not fit the machine.
  void lay_out(const flat_system<State>& flat) {
    shape_ = shape_for(flat, below, above);
    const double bytes = bytes_for(flat, shape_);
    if (physical_memory() > 0 && bytes > physical_memory()) {
      fail<std::length_error>("the Jacobian of ", flat.block_size() / ends, " components needs ",
                              bytes / 1e6, " MB, and this machine has ", physical_memory() / 1e6,
                              " MB. Give the stepper a narrower band, with set_bandwidth");
    }
  }

  // At y, where the system gives `slope`. `unit` holds the size of an error that matters. A given
  // Jacobian that proves wrong makes way for differences.
  template <class System>
  void update(flat_system<State>& flat, System& f, const vector& y, const vector& slope,
              const Time& t, const vector& unit, const real& gamma) {
    lay_out(flat);
    entries_.assign(flat.blocks() * shape_.entries(), real(0));
    choose_increments(y, slope, unit, gamma);
    if (given) {
      flat.write(y, flat.scratch(0));
      jacobian_view<real> view(shape_, entries_.data());
      given(flat.argument(), view, t);
      defect_ = measure_defect(flat, f, y, slope, t, unit);
      if (absolute(gamma) * defect_ < real(0.25) && is_finite(size())) {
        return;
      }
    }
    do {
      by_differences(flat, f, y, slope, t);
      defect_ = shape_.is_dense() ? real(0) : measure_defect(flat, f, y, slope, t, unit);
    } while (absolute(gamma) * defect_ > tolerated_defect() && widens(flat, f, y, slope, t));
  }

  // Its largest entry.
  real size() const {
    real largest = 0;
    for (const real& entry : entries_) {
      largest = larger(largest, absolute(entry));
    }
    return largest;
  }

private:
  // What the band leaves out also spoils linear invariants. A small matrix is cheap at any width.
  real tolerated_defect() const { return shape_.size <= 100 * ends ? real(0) : real(0.02); }

  static band shape_for(const flat_system<State>& flat, std::size_t lower, std::size_t upper) {
    const auto in_ends = [&](std::size_t width) {
      return ends * (std::min)(width, flat.block_size()) + ends - 1;
    };
    return band::clipped(flat.block_size(), in_ends(lower), in_ends(upper));
  }

  static double bytes_for(const flat_system<State>& flat, const band& shape) {
    return static_cast<double>(flat.size()) * sizeof(real) *
           static_cast<double>(shape.height() + shape.with_fill().height());
  }

  // Widens the band until it holds the row with the largest defect. False if that row of a large
  // matrix lies within it after all, as at a kink, or if the matrix would take too much of the
  // memory.
  template <class System>
  bool widens(flat_system<State>& flat, System& f, const vector& y, const vector& slope,
              const Time& t) {
    const std::size_t count = shape_.size / ends;
    const std::size_t own = worst_ % shape_.size / ends;
    const auto reach = [&](std::size_t width, bool is_above) {
      const std::size_t room = is_above ? count - 1 - own : own;
      for (; width < room; width = (std::min)(2 * width + 1, count)) {
        evaluate_beside(flat, f, y, t, [&](auto move) {
          const std::size_t first = is_above ? own + width + 1 : 0;
          for (std::size_t j = ends * first; j < ends * (first + room - width); ++j) {
            move(j, unpatterned(j));
          }
        });
        if (beside_[worst_] == slope[worst_]) {
          break;
        }
      }
      return width;
    };
    std::size_t lower = reach(below, false);
    std::size_t upper = reach(above, true);
    if (lower == below && upper == above) {
      if (tolerated_defect() > 0) {
        return false;
      }
      lower = count;
    }
    // So wide a band saves nothing.
    if (lower >= count / 2 || upper >= count / 2) {
      lower = upper = count;
    }
    if (bytes_for(flat, shape_for(flat, lower, upper)) > (std::max)(physical_memory() / 4, 1e9)) {
      return false;
    }
    below = lower;
    above = upper;
    lay_out(flat);
    entries_.assign(flat.blocks() * shape_.entries(), real(0));
    return true;
  }

  static real unpatterned(std::size_t j) {
    return static_cast<real>(64 + (j * j * 2654435761U + j * 40503U) / 256 % 256) / 256;
  }

  // Away from zero, where products have their kinks and domains their edges. The least increment
  // keeps the rounding of the slope out of gamma J, as in CVODE.
  void choose_increments(const vector& y, const vector& slope, const vector& unit,
                         const real& gamma) {
    using std::sqrt;
    real motion = 0;
    for (std::size_t i = 0; i < y.size(); ++i) {
      motion = (std::max<real>)(motion, absolute<real>(gamma * slope[i]) / unit[i]);
    }
    const real root = sqrt(epsilon<real>());
    const real least = std::clamp<real>(
        1000 * epsilon<real>() * motion * static_cast<real>(shape_.height()), root, 1);
    increments_.resize(y.size());
    for (std::size_t i = 0; i < y.size(); ++i) {
      const real size = (std::max<real>)({root * absolute(y[i]), least * unit[i],
                                          (std::numeric_limits<real>::min)()});
      increments_[i] = y[i] < 0 ? real(-size) : size;
    }
  }

  // Evaluates at y + share(i) * increment, or on the other side if that leaves the domain.
  template <class System, class Share>
  void evaluate_beside(flat_system<State>& flat, System& f, const vector& y, const Time& t,
                       Share share) {
    const auto on_side = [&](int side) {
      point_ = y;
      for (std::size_t first = 0; first < y.size(); first += shape_.size) {
        share([&](std::size_t j, const real& part) {
          point_[first + j] += side * part * increments_[first + j];
        });
      }
      flat.evaluate(f, point_, beside_, t);
      return std::all_of(beside_.begin(), beside_.end(), is_finite<real>);
    };
    try {
      if (on_side(1)) {
        return;
      }
    } catch (const std::domain_error&) {
      // The other side decides.
    }
    on_side(-1);
  }

  // Columns that share no row share a call (Curtis, Powell and Reid, 1974), and so do the levels.
  template <class System>
  void by_differences(flat_system<State>& flat, System& f, const vector& y, const vector& slope,
                      const Time& t) {
    const std::size_t groups = shape_.height();
    for (std::size_t group = 0; group < groups; ++group) {
      evaluate_beside(flat, f, y, t, [&](auto move) {
        for (std::size_t j = group; j < shape_.size; j += groups) {
          move(j, real(1));
        }
      });
      for (std::size_t first = 0; first < y.size(); first += shape_.size) {
        for (std::size_t j = group; j < shape_.size; j += groups) {
          real* const column = entries_.data() + first * shape_.height() + shape_.column_start(j);
          const real increment = point_[first + j] - y[first + j];
          for (std::size_t i = shape_.first_row(j); i < shape_.end_row(j); ++i) {
            column[i] = (beside_[first + i] - slope[first + i]) / increment;
          }
        }
      }
    }
  }

  // One more call, in a direction with no pattern, checks the whole matrix.
  template <class System>
  real measure_defect(flat_system<State>& flat, System& f, const vector& y, const vector& slope,
                      const Time& t, const vector& unit) {
    evaluate_beside(flat, f, y, t, [&](auto move) {
      for (std::size_t j = 0; j < shape_.size; ++j) {
        move(j, unpatterned(j));
      }
    });
    noise_.assign(y.size(), real(0));
    real moved = 0;
    for (std::size_t first = 0; first < y.size(); first += shape_.size) {
      for (std::size_t j = 0; j < shape_.size; ++j) {
        const real* const column =
            entries_.data() + first * shape_.height() + shape_.column_start(j);
        const real increment = point_[first + j] - y[first + j];
        moved = (std::max<real>)(moved, absolute(increment) / unit[first + j]);
        for (std::size_t i = shape_.first_row(j); i < shape_.end_row(j); ++i) {
          beside_[first + i] -= column[i] * increment;
          noise_[first + i] += absolute<real>(column[i] * increment);
        }
      }
    }
    using std::sqrt;
    real defect = 0;
    for (std::size_t i = 0; i < y.size(); ++i) {
      const real miss = absolute<real>(beside_[i] - slope[i]) -
                        64 * sqrt(epsilon<real>()) * noise_[i] -
                        16 * epsilon<real>() * absolute(slope[i]);
      if (miss / unit[i] / moved > defect) {
        defect = miss / unit[i] / moved;
        worst_ = i;
      }
    }
    return defect;
  }

  band shape_;
  vector entries_, increments_, point_, beside_, noise_;
  real defect_ = 0;
  // The unknown whose row has that defect.
  std::size_t worst_ = 0;
};

} // namespace odeint_fuzzy::detail
