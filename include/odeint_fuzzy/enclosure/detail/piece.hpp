#pragma once

#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/taylor_model.hpp>
#include <odeint_fuzzy/enclosure/detail/zonotope.hpp>

namespace odeint_fuzzy::detail::proof {

// The solutions from one box of inputs. With the box's axes scaled to u in [-1, 1]^d, the state
// from u lies in polynomials(u) + remainder.
template <class Basis = monomials<>>
struct piece {
  using basis_type = Basis;

  // The components at the start, and then the fuzzy parameters. Those with a width are the axes.
  std::vector<interval> box;
  std::shared_ptr<const Basis> basis;
  // The error of a step that is aimed at, over the width.
  double accuracy = 1e-7;

  // The components, and then the parameters. None has a remainder of its own.
  std::vector<taylor_model> polynomials;
  zonotope<> remainder;
  double time = 0;
  // At an output: how far each component can move while the time does by its rounding.
  std::vector<double> drifts;

  // All the rest only guides the work.
  std::size_t steps = 0;
  double next_step = 0;
  // The rough steps of the present instant, and the times that count as part of it.
  std::size_t rough_steps = 0;
  interval instant = 0;
  // About the multiplications since the start.
  double work = 0;
  // For each component: the last step's truncation in u, and the largest width and size so far.
  std::vector<double> truncation, peak_width, peak_size;
  // For each axis, its share in the terms of the highest degree, summed over the steps.
  std::vector<double> curvature;

  // Why it stands short of its target, if it does. No smaller piece gets past the last two.
  enum class obstacle : unsigned char { none, remainder, domain, growth, pace, edit };
  obstacle stopped_by = obstacle::none;
  std::string cause;
  // How many of its forebears in a row were stopped at nearly the same time.
  std::size_t vain_splits = 0;
  bool is_final = false;

  bool is_stopped() const { return stopped_by != obstacle::none; }
  std::size_t components() const { return remainder.radii().size(); }

  // A box around the components, and then the parameters.
  std::vector<interval> hull() const {
    std::vector<interval> around(polynomials.size());
    for (std::size_t i = 0; i < around.size(); ++i) {
      around[i] = rough_range(*basis, polynomials[i].coefficients) +
                  within(i < components() ? remainder.radii()[i] : 0);
    }
    return around;
  }

  // `model` is a component, or a function's value.
  void note_curvature(const taylor_model& model, double step) {
    const double variation = model.norm() - model.norms[0] + 1e-9 * model.norms[0] + tiny;
    for (std::size_t v = 0; v < curvature.size(); ++v) {
      for (const auto& each : basis->multiples(v)) {
        if (each.own >= basis->start(basis->degree())) {
          curvature[v] += step * each.power * std::abs(model.coefficients[each.own]) / variation;
        }
      }
    }
  }

  // Sets it to the start of the run.
  void begin(const std::vector<std::size_t>& axes, std::size_t n, double start) {
    model_arithmetic<Basis> arithmetic;
    arithmetic.basis = basis.get();
    polynomials.assign(box.size(), {std::vector<double>(basis->size()), 0, {}});
    for (std::size_t k = 0, v = 0; k < box.size(); ++k) {
      const bool is_axis = v < axes.size() && axes[v] == k;
      polynomials[k].coefficients[0] = is_axis ? centre(box[k]) : box[k].lower();
      if (is_axis) {
        polynomials[k].coefficients[++v] = radius(box[k]);
      }
      arithmetic.measure(polynomials[k]);
    }
    remainder = zonotope<>(n);
    time = start;
    steps = rough_steps = 0;
    next_step = work = 0;
    drifts = truncation = peak_width = peak_size = std::vector<double>(n);
    curvature.assign(axes.size(), 0);
    stopped_by = obstacle::none;
  }
};

} // namespace odeint_fuzzy::detail::proof
