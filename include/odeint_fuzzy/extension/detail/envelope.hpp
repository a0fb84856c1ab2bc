#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <limits>
#include <map>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/ensemble.hpp>
#include <odeint_fuzzy/extension/detail/input_space.hpp>

namespace odeint_fuzzy::detail {

// A run by the extension principle. The trajectories at the nodes of a sparse grid give each
// component as a polynomial in the inputs, which all levels share. The first trajectories are
// probes, at the corners and inside: they are not interpolated, and so can judge the polynomials.
template <class Number, class Time>
class envelope {
  using real = typename Number::value_type;

public:
  static std::size_t inner_probes(std::size_t dimensions) {
    return dimensions == 0 ? 0 : 12 + 4 * dimensions;
  }

  // The probes, and a polynomial of degree 2. A double, as it can be huge.
  static double least_trajectories(std::size_t dimensions) {
    const auto d = static_cast<double>(dimensions);
    return (d == 0 ? 0 : std::pow(2, d)) + static_cast<double>(inner_probes(dimensions)) +
           (d + 1) * (d + 2) / 2;
  }

  envelope(input_space<Number> inputs, std::size_t components)
      : inputs_(std::move(inputs)),
        grid_(inputs_.axes()),
        fits_(components),
        trajectories_(inputs_.row_at(grid_.point(0)).size()) {
    const box<real>& support = inputs_.boxes().front();
    probes_.resize(
        inputs_.dimensions() == 0 ? 0 : support.corners() + inner_probes(inputs_.dimensions()));
    for (std::size_t k = 0; k < probes_.size(); ++k) {
      support.sample(k, probes_[k]);
      trajectories_.add(inputs_.row_at(probes_[k]));
    }
    add_new_nodes();
  }

  const input_space<Number>& inputs() const { return inputs_; }
  ensemble<real, Time>& trajectories() { return trajectories_; }
  const ensemble<real, Time>& trajectories() const { return trajectories_; }
  std::size_t probes() const { return probes_.size(); }
  const real& error(std::size_t component) const { return fits_[component].error; }

  // Tries the step, and adds trajectories until each component's error is within `tolerance` of its
  // width or the budget is spent. Returns the largest such relative error.
  template <class Algebra, class MakeFlow>
  double try_step(Algebra& algebra, MakeFlow& make_flow, const Time& t, const Time& dt,
                  double tolerance, std::size_t budget) {
    std::size_t stepped = 0;
    for (;;) {
      trajectories_.try_step(algebra, make_flow, stepped, t, dt);
      stepped = trajectories_.size();
      // While trajectories are few, more accuracy is almost free.
      const double aim = grid_.nodes().size() < 48 ? tolerance / 1e4 : tolerance;
      share_out(algebra, 0, fits_.size(), [&](std::size_t from, std::size_t to) {
        for (std::size_t component = from; component < to; ++component) {
          refit(component, static_cast<real>(aim));
        }
      });

      if (worst_error() <= aim ||
          !refine(aim, budget - (std::min)(budget / 4, room_for_corners()))) {
        break;
      }
    }
    for (std::size_t component = 0; component < fits_.size(); ++component) {
      if (fits_[component].relative(fits_[component].error) > tolerance) {
        try_corners(component, budget);
      }
    }
    trajectories_.try_step(algebra, make_flow, stepped, t, dt);
    return worst_error();
  }

  // The fuzzy state at the end of the step just tried.
  template <class Algebra>
  void find_cuts(Algebra& algebra, std::vector<Number>& out) {
    out.assign(fits_.size(), inputs_.model());
    share_out(algebra, 0, fits_.size(), [&](std::size_t from, std::size_t to) {
      for (std::size_t component = from; component < to; ++component) {
        fit& own = fits_[component];
        box_search<real> search(own.polynomial, own.resolution);
        const auto value_of = [&](std::size_t k) {
          return trajectories_.next(own.corner_rows[k])[component];
        };
        for (std::size_t j = inputs_.boxes().size(); j-- > 0;) {
          const auto [least, most] = own.corner_rows.empty()
                                         ? search.range_on(inputs_.boxes()[j])
                                         : std::pair(value_of(2 * j), value_of(2 * j + 1));
          out[component].set_ends(j, least, most);
        }
        close_gaps(out[component]);
      }
    });
  }

private:
  struct fit {
    std::vector<real> coefficients;
    surrogate<real> polynomial;
    // If not empty, the trajectories that give the lower and the upper end of each level instead.
    std::vector<std::size_t> corner_rows;
    real width = 0, error = 0, resolution = 0;
    // The largest value so far, and the rounding noise that this has left in the trajectories.
    real peak = 0, noise = 0;

    double relative(const real& amount) const {
      return amount <= noise ? 0 : static_cast<double>(amount / (width + noise));
    }
  };

  void add_new_nodes() {
    while (node_rows_.size() < grid_.nodes().size()) {
      node_rows_.push_back(trajectories_.add(inputs_.row_at(grid_.point(node_rows_.size()))));
    }
  }

  std::vector<real> values_at_nodes(std::size_t component) const {
    std::vector<real> values;
    values.reserve(node_rows_.size());
    for (const std::size_t row : node_rows_) {
      values.push_back(trajectories_.next(row)[component]);
    }
    return values;
  }

  double worst_error() const {
    double worst = 0;
    for (const fit& each : fits_) {
      worst = larger(worst, each.relative(each.error));
    }
    return worst;
  }

  std::size_t room_for_corners() const {
    return inputs_.boxes().size() * (std::min)(inputs_.boxes().front().corners(), 2 * fits_.size());
  }

  // No polynomial follows a steep front or a kink. But if all the trajectories made in trying show
  // a component monotone in each input, then its extremes are at two corners of each cut.
  void try_corners(std::size_t component, std::size_t budget) {
    fit& own = fits_[component];
    const auto lowest = grid_.lowest_corner(values_at_nodes(component), own.noise);
    if (!lowest) {
      return;
    }
    const std::size_t highest = inputs_.boxes().front().corners() - 1 - *lowest;
    if (trajectories_.next(highest)[component] - trajectories_.next(*lowest)[component] <
        own.width - own.noise) {
      return;
    }
    std::vector<std::size_t> rows;
    std::vector<real> point;
    for (std::size_t k = 0; k < 2 * inputs_.boxes().size(); ++k) {
      inputs_.boxes()[k / 2].sample(k % 2 == 0 ? *lowest : highest, point);
      if (corner_rows_.count(point) == 0) {
        if (trajectories_.size() >= budget) {
          return;
        }
        corner_rows_[point] = trajectories_.add(inputs_.row_at(point));
      }
      rows.push_back(corner_rows_[point]);
    }
    own.corner_rows = std::move(rows);
    own.error = own.noise;
  }

  void refit(std::size_t component, const real& aim) {
    fit& own = fits_[component];
    const auto& nodes = grid_.nodes();
    real least = trajectories_.next(0)[component];
    real most = least;

    for (std::size_t k = 0; k < trajectories_.size(); ++k) {
      const real& value = trajectories_.next(k)[component];
      least = (std::min)(least, value);
      most = (std::max)(most, value);
    }
    own.width = most - least;
    own.peak = (std::max)({own.peak, absolute(least), absolute(most)});
    const double roundings = 64 + 8 * std::sqrt(static_cast<double>(trajectories_.steps()));
    own.noise = static_cast<real>(roundings) * epsilon<real>() * own.peak +
                (std::numeric_limits<real>::min)();
    own.resolution =
        aim * own.width / 64 + 4 * epsilon<real>() * (std::max)(absolute(least), absolute(most));

    own.corner_rows.clear();
    own.coefficients = values_at_nodes(component);
    grid_.solve(own.coefficients);
    own.polynomial.assign(grid_, own.coefficients, own.resolution / 16);
    own.error = 0;
    for (std::size_t k = 0; k < probes(); ++k) {
      const real miss = own.polynomial(probes_[k]) - trajectories_.next(k)[component];
      own.error = larger<real>(own.error, 2 * absolute(miss));
    }
    for (std::size_t k = 1; k < nodes.size(); ++k) {
      if (!nodes[k].is_refined || nodes[k].is_last) {
        own.error = larger(own.error, absolute(own.coefficients[k]));
      }
    }
  }

  // Refines the open nodes with the largest coefficients, and the oldest one: symmetry can make a
  // coefficient vanish though those above it do not. False if there is nothing left to do.
  bool refine(double aim, std::size_t budget) {
    std::vector<std::pair<double, std::size_t>> open;
    for (std::size_t k = 0; k < grid_.nodes().size(); ++k) {
      if (!grid_.nodes()[k].is_refined) {
        double weight = 0;
        for (const fit& each : fits_) {
          weight = (std::max)(weight, each.relative(absolute(each.coefficients[k])));
        }
        open.emplace_back(weight, k);
      }
    }
    if (open.empty()) {
      return false;
    }
    std::sort(open.begin() + 1, open.end(), std::greater<>{});
    const double top = (std::max)(open[0].first, open[open.size() > 1 ? 1 : 0].first);
    const double threshold = (std::min)((std::max)(aim, top / 64), top / 2);
    std::size_t refined = 0;
    for (const auto& [weight, k] : open) {
      if ((refined > 0 && !(weight > threshold)) ||
          trajectories_.size() + inputs_.dimensions() > budget) {
        break;
      }
      grid_.refine(k);
      add_new_nodes();
      ++refined;
    }
    return refined > 0;
  }

  input_space<Number> inputs_;
  sparse_grid<real> grid_;
  std::vector<std::vector<real>> probes_;
  std::vector<fit> fits_;
  ensemble<real, Time> trajectories_;
  std::vector<std::size_t> node_rows_;
  std::map<std::vector<real>, std::size_t> corner_rows_;
};

} // namespace odeint_fuzzy::detail
