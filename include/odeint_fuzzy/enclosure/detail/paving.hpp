#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/branch_and_bound.hpp>
#include <odeint_fuzzy/enclosure/detail/piece_integrator.hpp>
#include <odeint_fuzzy/enclosure/detail/refinement.hpp>

namespace odeint_fuzzy::detail::proof {

struct bound {
  interval outer;
  // The true ends lie at least this far out.
  double least_reached, most_reached;
};

// Pieces that cover one box of inputs. A remainder never shrinks, so a piece whose own has grown
// too large is run again from the start, with a higher degree or in two halves.
template <class Piece>
class paving {
  using integrator_type = piece_integrator<Piece>;

public:
  // It stands at the start. The parameters are disturbances if `is_disturbed`.
  paving(std::shared_ptr<const premises> given, const std::vector<interval>& box, bool is_disturbed,
         double budget)
      : given_(std::move(given)),
        axes_(axes_of(box, is_disturbed ? given_->components : box.size())),
        refinement_(box, axes_, given_->components, given_->options.tolerance, budget),
        widths_(given_->components) {
    if (!refinement_.can_begin()) {
      give_up(given_->start,
              phrase(given_->components, " components and ", axes_.size(),
                     " fuzzy inputs are too many for the budget of ", given_->options.budget));
    }
    const double error = std::clamp(std::sqrt(given_->options.tolerance), 1e-3, 0.2);
    pieces_.push_back(refinement_.whole(is_disturbed ? error : 0));
  }

  // Takes the last leg of the log, or all of them if it is new. At an output, `around` covers the
  // times that may be given for it.
  void follow(const leg_log& log, const std::optional<leg>& around) {
    integrator_type integrator(given_->names, given_->start);
    for (Piece& set : pieces_) {
      if (!set.has_begun()) {
        run_again(set, log, around, integrator);
      } else {
        integrator.take(set, log.last_step().back(), given_->options.max_steps);
        bound_drifts(set, around);
      }
    }
  }

  // Must follow that. False if it has paused, as its work has passed `limit`. After an exception
  // the paving is of no use.
  bool refine(const leg_log& log, const std::optional<leg>& around, double limit = HUGE_VAL) {
    integrator_type integrator(given_->names, given_->start);
    while (refine_the_worst([&](Piece& heir) { run_again(heir, log, around, integrator); })) {
      if (refinement_.spent > limit) {
        return false;
      }
    }
    return true;
  }

  // Of a component, from the inputs in `box`, at any time around the present output.
  bound range(std::size_t k, const std::vector<interval>& box) const {
    branch_and_bound<typename Piece::basis_type> highest;
    branch_and_bound<typename Piece::basis_type> lowest;
    for (const Piece& set : pieces_) {
      const double remainder = padded(set.spread(k) + set.drifts[k]);
      const std::vector<double>& polynomial = set.polynomials()[k].coefficients;
      highest.add(set, axes_, box, polynomial, remainder, 1);
      lowest.add(set, axes_, box, polynomial, remainder, -1);
    }
    const std::size_t bisections = 32 + 300'000 / pieces_.front().basis->size();
    const interval outer(-lowest.bound(gap(k), bisections), highest.bound(gap(k), bisections));
    return {outer, -lowest.attained(), highest.attained()};
  }

  // Takes the log's last step again, for the inputs of these boxes. `before` is the paving as it
  // was then, if there was one.
  sweep<Piece> sweep_of(const leg_log& log, const std::optional<paving>& before,
                        std::vector<std::vector<interval>> boxes) const {
    std::vector<double> gaps;
    for (std::size_t k = 0; k < widths_.size(); ++k) {
      gaps.push_back(gap(k));
    }
    sweep<Piece> swept(axes_, std::move(boxes), std::move(gaps), given_->options.tolerance);
    integrator_type integrator(given_->names, given_->start);
    const std::vector<Piece> none;
    for (Piece set : pieces_) {
      const auto is_same = [&](const Piece& other) { return set.is(other); };
      const std::vector<Piece>& known = before ? before->pieces_ : none;
      const auto found = std::find_if(known.begin(), known.end(), is_same);
      // Either way it takes the steps that it took, and so gets through again.
      integrator.swept = nullptr;
      if (found != known.end()) {
        set = *found;
      } else {
        begin(set);
        for (const logged_leg& each : log.earlier()) {
          takes(set, integrator, each);
        }
      }
      integrator.swept = &swept;
      swept.add(set);
      for (const logged_leg& each : log.last_step()) {
        if (!takes(set, integrator, each)) {
          give_up(set.time, set.cause);
        }
      }
    }
    return swept;
  }

private:
  static std::vector<std::size_t> axes_of(const std::vector<interval>& box, std::size_t count) {
    std::vector<std::size_t> axes;
    for (std::size_t k = 0; k < count; ++k) {
      if (box[k].lower() < box[k].upper()) {
        axes.push_back(k);
      }
    }
    return axes;
  }

  double gap(std::size_t k) const { return given_->options.tolerance / 8 * widths_[k]; }

  void begin(Piece& set) const { set.begin(axes_, given_->components, given_->start); }

  void run_again(Piece& set, const leg_log& log, const std::optional<leg>& around,
                 integrator_type& integrator) const {
    begin(set);
    log.replay([&](const logged_leg& each) { return takes(set, integrator, each); });
    bound_drifts(set, around);
  }

  bool takes(Piece& set, integrator_type& integrator, const logged_leg& next) const {
    if (!set.is_stopped()) {
      integrator.take(set, next, given_->options.max_steps);
    }
    return !set.is_stopped();
  }

  static void bound_drifts(Piece& set, const std::optional<leg>& around) {
    if (around && !set.is_stopped()) {
      integrator_type::bound_drifts(set, *around);
    }
  }

  // Roughly, from the linear terms.
  void measure_widths() {
    floors_.assign(widths_.size(), 1e-100);
    largest_ = 0;
    for (std::size_t k = 0; k < widths_.size(); ++k) {
      interval all = interval::empty();
      for (const Piece& set : pieces_) {
        const std::vector<double>& norms = set.polynomials()[k].norms;
        const piece_history::component& own = set.past.components[k];
        if (!set.is_stopped()) {
          const double reach = norms.size() > 2   ? norms[1] + norms[2] / 2
                               : norms.size() > 1 ? norms[1]
                                                  : 0;
          all = hull(all, set.polynomials()[k].coefficients[0] +
                              within(reach + (1 - own.avoidable) * set.spread(k)));
        }
        floors_[k] = (std::max)(
            {floors_[k], 1e-10 * own.peak_size, 1e-6 * given_->options.tolerance * own.peak_width});
        largest_ = (std::max)(largest_, own.peak_size);
      }
      widths_[k] = width(all);
    }
  }

  // The largest remainder over its component's width, among those above the noise.
  double looseness(const Piece& set) const {
    double most = 0;
    for (std::size_t k = 0; k < widths_.size(); ++k) {
      const piece_history::component& own = set.past.components[k];
      const double radius = own.avoidable * set.spread(k);
      const bool is_rounding = radius < 1e-13 * largest_ && radius > own.peak_size / 2;
      if (radius > floors_[k] && own.peak_width > 0 && !is_rounding) {
        most = (std::max)(most, radius / (widths_[k] + floors_[k]));
      }
    }
    return set.is_stopped() ? HUGE_VAL : set.is_final ? 0 : most;
  }

  // False if none is left to refine.
  template <class RunAgain>
  bool refine_the_worst(RunAgain run_again) {
    measure_widths();
    // Of the stopped ones the earliest, and then the newest.
    const auto rank = [&](const Piece& set) {
      return std::pair(looseness(set), -std::abs(set.time - given_->start));
    };
    const auto worst =
        std::max_element(pieces_.rbegin(), pieces_.rend(),
                         [&](const Piece& a, const Piece& b) { return rank(a) < rank(b); });
    const double loose = looseness(*worst);
    if (!worst->is_stopped() &&
        loose <= (std::max)(0.7 * given_->options.tolerance, worst->disturbance_error / 2)) {
      return false;
    }
    std::vector<Piece> heirs = refinement_.successors(*worst, loose, pieces_.size());
    if (heirs.empty() && worst->is_stopped()) {
      give_up(worst->time, worst->cause + refinement_.last_word_on(*worst, given_->options.budget));
    }
    if (heirs.empty()) {
      return false;
    }
    for (Piece& heir : heirs) {
      run_again(heir);
      refinement_.spent += heir.past.work;
      const bool gains =
          std::abs(heir.time - worst->time) > std::abs(worst->time - given_->start) / 200;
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

  std::shared_ptr<const premises> given_;
  // The inputs that are the polynomials' variables.
  std::vector<std::size_t> axes_;
  refinement<Piece> refinement_;
  std::vector<Piece> pieces_;
  // For each component: its support's width, and the remainder that is not worth reducing.
  std::vector<double> widths_, floors_;
  // The size of the largest.
  double largest_ = 0;
};

} // namespace odeint_fuzzy::detail::proof
