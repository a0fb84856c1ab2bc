#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/branch_and_bound.hpp>
#include <odeint_fuzzy/enclosure/detail/piece_integrator.hpp>
#include <odeint_fuzzy/enclosure/detail/refinement.hpp>
#include <odeint_fuzzy/number/errors.hpp>

namespace odeint_fuzzy::detail::proof {

[[noreturn]] inline void give_up(double t, const std::string& cause) {
  throw enclosure_error(message("no enclosure can be proved beyond t = ", t, ": ", cause), t);
}

// One run: pieces that cover the inputs' supports. A remainder never shrinks, so a piece whose own
// has grown too large is run again from the start, with a higher degree or in two halves.
template <class Piece>
class paving {
  struct logged_leg {
    std::shared_ptr<const std::vector<tape>> systems;
    double to;
    bool is_forward, is_edit;
    std::size_t outputs;
  };

public:
  paving(const std::vector<interval>& supports, std::size_t components, double start,
         const enclosure_options& options, name_list names)
      : options_(options),
        names_(std::move(names)),
        components_(components),
        start_(start),
        axes_(axes_of(supports)),
        refinement_(supports, axes_, components, options) {
    if (reorders_arithmetic()) {
      give_up(start, "the compiler reorders arithmetic. Compile without -ffast-math and its kin");
    }
    if (!refinement_.can_begin()) {
      give_up(start, phrase(components, " components and ", axes_.size(),
                            " fuzzy inputs are too many for the budget of ", options.budget));
    }
    widths_.resize(components);
    Piece whole = refinement_.whole();
    whole.begin(axes_, components, start);
    pieces_.push_back(std::move(whole));
  }

  double time() const { return pieces_.front().time; }

  // At an output, `around` covers the times that may be given for it. After an exception the paving
  // must be restored.
  void advance(leg next, std::optional<leg> around) {
    piece_integrator<Piece> integrator(names_);
    around_ = std::move(around);
    for (Piece& set : pieces_) {
      if (next.is_edit) {
        integrator.edit(set, next.systems.front());
      } else {
        integrator.advance(set, next.systems, next.to, options_.max_steps);
      }
      bound_drifts(set);
    }
    log(std::move(next));
    while (refine_the_worst(integrator)) {
    }
  }

  // All that a step changes. The log only grows, and so need not be copied.
  struct snapshot {
    std::vector<Piece> pieces;
    double spent;
    std::size_t legs;
    std::optional<logged_leg> last;
  };

  snapshot take_snapshot() const {
    return {pieces_, refinement_.spent, log_.size(),
            log_.empty() ? std::nullopt : std::optional(log_.back())};
  }

  void restore(snapshot earlier) {
    pieces_ = std::move(earlier.pieces);
    refinement_.spent = earlier.spent;
    log_.resize(earlier.legs);
    if (earlier.last) {
      log_.back() = *earlier.last;
    }
  }

  const name_list& names() const { return names_; }

  struct bound {
    interval outer;
    // How far either end may lie from the true one.
    double excess;
  };

  // Of a component, from the inputs in `box`, at any time around the present output.
  bound range(std::size_t k, const std::vector<interval>& box) const {
    branch_and_bound<typename Piece::basis_type> highest;
    branch_and_bound<typename Piece::basis_type> lowest;
    std::vector<interval> part(axes_.size());
    for (const Piece& set : pieces_) {
      bool meets = true;
      for (std::size_t v = 0; meets && v < axes_.size(); ++v) {
        const interval& own = set.box[axes_[v]];
        meets = overlap(box[axes_[v]], own);
        part[v] = intersect((box[axes_[v]] - centre(own)) / radius(own), within(1));
      }
      if (meets) {
        const double remainder = padded(set.remainder.radii()[k] + set.drifts[k]);
        highest.add(*set.basis, set.polynomials[k].coefficients, remainder, 1, part);
        lowest.add(*set.basis, set.polynomials[k].coefficients, remainder, -1, part);
      }
    }
    const double gap = options_.tolerance / 8 * widths_[k];
    const std::size_t bisections = 32 + 300'000 / pieces_.front().basis->size();
    const interval outer(-lowest.bound(gap, bisections), highest.bound(gap, bisections));
    return {outer, above((std::max)(outer.upper() - highest.attained(),
                                    -lowest.attained() - outer.lower()))};
  }

private:
  static std::vector<std::size_t> axes_of(const std::vector<interval>& supports) {
    std::vector<std::size_t> axes;
    for (std::size_t k = 0; k < supports.size(); ++k) {
      if (supports[k].lower() < supports[k].upper()) {
        axes.push_back(k);
      }
    }
    return axes;
  }

  void log(leg next) {
    const bool is_forward = next.to > next.from;
    if (log_.empty() || next.is_edit || log_.back().is_edit || next.systems.size() > 1 ||
        *log_.back().systems != next.systems || log_.back().is_forward != is_forward) {
      log_.push_back({std::make_shared<const std::vector<tape>>(std::move(next.systems)), 0,
                      is_forward, next.is_edit, 0});
    }
    log_.back().to = next.to;
    ++log_.back().outputs;
  }

  void run_again(Piece& set, piece_integrator<Piece>& integrator) const {
    set.begin(axes_, components_, start_);
    for (auto at = log_.begin(); at != log_.end() && !set.is_stopped(); ++at) {
      if (at->is_edit) {
        integrator.edit(set, at->systems->front());
        continue;
      }
      const std::size_t most = (std::numeric_limits<std::size_t>::max)() / at->outputs;
      integrator.advance(set, *at->systems, at->to,
                         (std::min)(options_.max_steps, most) * at->outputs);
    }
    bound_drifts(set);
  }

  void bound_drifts(Piece& set) const {
    if (around_ && !set.is_stopped()) {
      piece_integrator<Piece>::bound_drifts(set, *around_);
    }
  }

  // Roughly, from the linear terms.
  void measure_widths() {
    widths_.assign(components_, 0);
    floors_.assign(components_, 1e-100);
    largest_ = 0;
    for (std::size_t k = 0; k < components_; ++k) {
      interval all = interval::empty();
      for (const Piece& set : pieces_) {
        const std::vector<double>& norms = set.polynomials[k].norms;
        if (!set.is_stopped()) {
          const double reach = norms.size() > 2 ? norms[1] + norms[2] / 2 : norms.back();
          all =
              hull(all, set.polynomials[k].coefficients[0] + within(norms.size() > 1 ? reach : 0));
        }
        floors_[k] = (std::max)(
            {floors_[k], 1e-10 * set.peak_size[k], 1e-6 * options_.tolerance * set.peak_width[k]});
        largest_ = (std::max)(largest_, set.peak_size[k]);
      }
      widths_[k] = width(all);
    }
  }

  // The largest remainder over its component's width, among those above the noise.
  double looseness(const Piece& set) const {
    double most = 0;
    for (std::size_t k = 0; k < components_; ++k) {
      const double radius = set.remainder.radii()[k];
      const bool is_rounding = radius < 1e-13 * largest_ && radius > set.peak_size[k] / 2;
      if (radius > floors_[k] && set.peak_width[k] > 0 && !is_rounding) {
        most = (std::max)(most, radius / (widths_[k] + floors_[k]));
      }
    }
    return set.is_stopped() ? HUGE_VAL : set.is_final ? 0 : most;
  }

  // False if none is left to refine.
  bool refine_the_worst(piece_integrator<Piece>& integrator) {
    measure_widths();
    // Of the stopped ones the earliest, and then the newest.
    const auto rank = [&](const Piece& set) {
      return std::pair(looseness(set), -std::abs(set.time - start_));
    };
    const auto worst =
        std::max_element(pieces_.rbegin(), pieces_.rend(),
                         [&](const Piece& a, const Piece& b) { return rank(a) < rank(b); });
    const double loose = looseness(*worst);
    if (!worst->is_stopped() && loose <= options_.tolerance) {
      return false;
    }
    std::vector<Piece> heirs = refinement_.successors(*worst, loose, pieces_.size());
    if (heirs.empty() && worst->is_stopped()) {
      give_up(worst->time, worst->cause + refinement_.last_word_on(*worst));
    }
    if (heirs.empty()) {
      return false;
    }
    for (Piece& heir : heirs) {
      run_again(heir, integrator);
      refinement_.spent += heir.work;
      const bool gains = std::abs(heir.time - worst->time) > std::abs(worst->time - start_) / 200;
      heir.vain_splits = heir.is_stopped() && !gains ? worst->vain_splits + 1 : 0;
    }
    if (!worst->is_stopped() &&
        std::any_of(heirs.begin(), heirs.end(), std::mem_fn(&Piece::is_stopped))) {
      return worst->is_final = true;
    }
    pieces_.erase(std::next(worst).base());
    std::move(heirs.begin(), heirs.end(), std::back_inserter(pieces_));
    return true;
  }

  enclosure_options options_;
  name_list names_;
  std::size_t components_;
  double start_;
  std::optional<leg> around_;
  // The inputs that have a width.
  std::vector<std::size_t> axes_;
  refinement<Piece> refinement_;
  std::vector<Piece> pieces_;
  std::vector<logged_leg> log_;
  // For each component: its support's width, and the remainder that is not worth reducing.
  std::vector<double> widths_, floors_;
  // The size of the largest.
  double largest_ = 0;
};

} // namespace odeint_fuzzy::detail::proof
