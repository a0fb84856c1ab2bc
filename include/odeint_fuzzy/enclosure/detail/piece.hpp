#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/taylor_model.hpp>
#include <odeint_fuzzy/enclosure/detail/zonotope.hpp>

namespace odeint_fuzzy::detail::proof {

// What a piece has met on its way. It only guides the work.
struct piece_history {
  std::size_t steps = 0;
  // The last ones in a row that met a kink.
  std::size_t steps_on_kinks = 0;
  double next_step = 0;
  // From the start to the end of the leg in hand.
  double horizon = 0;
  // The rough steps of the present instant, and the times that count as part of it.
  std::size_t rough_steps = 0;
  interval instant = 0;
  // About the multiplications since the start.
  double work = 0;

  struct component {
    // The last step's truncation in u.
    double truncation = 0;
    double peak_width = 0, peak_size = 0, peak_disturbance = 0;
    // The part of its remainder that a smaller piece would not have.
    double avoidable = 1;
  };
  std::vector<component> components;

  // For each axis, its share in the terms of the highest degree and in the kinks' residuals, summed
  // over the steps.
  std::vector<double> curvature, straddling;
  // The steps' errors from those two, each over the width.
  double lost_to_truncation = 0, lost_to_kinks = 0;
  // The logarithm of the factor by which the Jacobians' widths have magnified the remainder.
  double compounding = 0;
};

// The solutions from one box of inputs. With the box's axes scaled to u in [-1, 1]^d, the state
// from u lies in polynomials(u) + remainder.
template <class Basis = monomials<>>
class piece {
public:
  using basis_type = Basis;

  // The components at the start, and then the fuzzy parameters. Those with a width are the axes,
  // but for parameters that are disturbances.
  std::vector<interval> box;
  // Above zero if they are: the share of a disturbance's effect that a step may add to it.
  double disturbance_error = 0;
  std::shared_ptr<const Basis> basis;
  // If there is one, the Jacobian is a polynomial on it.
  std::shared_ptr<const Basis> jacobian_basis;
  // The error of a step that is aimed at, over the width.
  double accuracy = 1e-7;

  double time = 0;
  // At an output: how far each component can move while the time does by its rounding.
  std::vector<double> drifts;
  piece_history past;

  // Why it stands short of its target, if it does. No smaller piece gets past the last two.
  enum class obstacle : unsigned char { none, remainder, domain, growth, pace, edit };
  obstacle stopped_by = obstacle::none;
  std::string cause;
  // How many of its forebears in a row were stopped at nearly the same time.
  std::size_t vain_splits = 0;
  bool is_final = false;

  // The components, and then the parameters. None has a remainder of its own.
  const std::vector<taylor_model>& polynomials() const { return solutions_->polynomials; }
  const zonotope<>& remainder() const { return solutions_->remainder; }

  // `components` are the new polynomials of those.
  void move_to(double t, std::vector<taylor_model> components, zonotope<> errors) {
    const auto parameters = polynomials().begin() + static_cast<std::ptrdiff_t>(components.size());
    components.insert(components.end(), parameters, polynomials().end());
    solutions_ =
        std::make_shared<const solutions>(solutions{std::move(components), std::move(errors)});
    time = t;
  }

  bool has_begun() const { return solutions_ != nullptr; }
  // Whether it is that one, at whatever time.
  bool is(const piece& other) const {
    const auto are_equal = [](const interval& a, const interval& b) { return equal(a, b); };
    return basis == other.basis && std::equal(box.begin(), box.end(), other.box.begin(), are_equal);
  }
  bool is_stopped() const { return stopped_by != obstacle::none; }
  bool is_disturbed() const { return disturbance_error > 0; }
  std::size_t components() const { return drifts.size(); }

  // How far a component or a parameter may lie from its polynomial.
  double spread(std::size_t i) const {
    return i < components() ? remainder().radii()[i] : is_disturbed() ? radius(box[i]) : 0;
  }

  // A box around the components, and then the parameters.
  std::vector<interval> hull() const {
    std::vector<interval> around(box.size());
    for (std::size_t i = 0; i < around.size(); ++i) {
      around[i] = i < components()
                      ? rough_range(*basis, polynomials()[i].coefficients) + within(spread(i))
                      : centre(box[i]) + within(radius(box[i]));
    }
    return around;
  }

  // `model` is a component, or a function's value.
  void note_curvature(const taylor_model& model, double step) {
    const double variation = model.norm() - model.norms[0] + 1e-9 * model.norms[0] + tiny;
    for (std::size_t v = 0; v < past.curvature.size(); ++v) {
      for (const auto& each : basis->multiples(v)) {
        if (each.own >= basis->start(basis->degree())) {
          past.curvature[v] +=
              step * each.power * std::abs(model.coefficients[each.own]) / variation;
        }
      }
    }
  }

  // Sets it to the start of the run.
  void begin(const std::vector<std::size_t>& axes, std::size_t n, double start) {
    model_arithmetic<Basis> arithmetic;
    arithmetic.basis = basis.get();
    std::vector<taylor_model> inputs(box.size(), {std::vector<double>(basis->size()), 0, {}});
    for (std::size_t k = 0, v = 0; k < box.size(); ++k) {
      inputs[k].coefficients[0] = singleton(box[k]) ? box[k].lower() : centre(box[k]);
      if (v < axes.size() && axes[v] == k) {
        inputs[k].coefficients[++v] = radius(box[k]);
      }
      arithmetic.measure(inputs[k]);
    }
    // A disturbance's generators are the width itself, and boxing them would widen it.
    const zonotope<> none(n, is_disturbed() ? 16384 / (n * n + 1) : 0);
    solutions_ = std::make_shared<const solutions>(solutions{std::move(inputs), none});
    time = start;
    drifts.assign(n, 0);
    past = {};
    past.components.resize(n);
    past.curvature = past.straddling = std::vector<double>(axes.size());
    stopped_by = obstacle::none;
  }

private:
  struct solutions {
    std::vector<taylor_model> polynomials;
    zonotope<> remainder;
  };
  // Never changed, so that the piece as it was costs nothing to keep.
  std::shared_ptr<const solutions> solutions_;
};

} // namespace odeint_fuzzy::detail::proof
