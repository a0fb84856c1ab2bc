#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/piece.hpp>
#include <odeint_fuzzy/number/detail/message.hpp>

namespace odeint_fuzzy::detail::proof {

// Decides what takes the place of a piece whose remainder is too large, within the budget.
template <class Piece>
class refinement {
  using basis = typename Piece::basis_type;

public:
  // The work of the pieces that it has made.
  double spent = 0;

  refinement(const std::vector<interval>& supports, const std::vector<std::size_t>& axes,
             std::size_t components, double tolerance, double budget)
      : supports_(supports),
        axes_(axes),
        components_(components),
        tolerance_(tolerance),
        budget_(budget) {}

  bool can_begin() const { return fits(1, 1); }

  Piece whole(double disturbance_error) const {
    std::size_t degree = 1;
    while (degree < 6 && basis::pairs(axes_.size(), degree + 1) <= 1000) {
      ++degree;
    }
    Piece made;
    made.box = supports_;
    made.disturbance_error = disturbance_error;
    made.basis = std::make_shared<const basis>(axes_.size(), degree);
    return made;
  }

  // One of a higher degree, two halves, or none. `looseness` is its remainder over the width, and
  // `pieces` how many there are.
  std::vector<Piece> successors(const Piece& set, double looseness, std::size_t pieces) const {
    if (is_past_help(set)) {
      return {};
    }
    // The last of the budget is for keeping a proof at all.
    const double room = budget_ * (looseness > 0.05 ? 1 : looseness > 0.005 ? 0.45 : 0.15) - spent;
    const std::size_t degree = set.basis->degree();
    Piece heir;
    heir.box = set.box;
    heir.disturbance_error = set.disturbance_error;
    heir.basis = set.basis;
    heir.jacobian_basis = set.jacobian_basis;
    // A polynomial Jacobian costs a few times what one on intervals does.
    if (!heir.jacobian_basis && is_compounding(set)) {
      heir.jacobian_basis = std::make_shared<const basis>(
          axes_.size(), (std::min<std::size_t>)(degree, axes_.size() <= 3 ? 3 : 2));
    }
    heir.accuracy = std::clamp(set.accuracy / 2, 1e-14, 1e-3 * tolerance_ + 1e-14);

    // A higher degree pays only while the series converges well.
    const std::size_t highest = is_too_wide(set) || suffers_from_kinks(set) ? 0
                                : set.is_stopped()                          ? 4
                                : axes_.size() > 2                          ? 6
                                                                            : 8;
    const std::size_t wanted = degree + (looseness > 8 * tolerance_ ? 2 : 1);
    for (std::size_t next = (std::min)(wanted, highest); next > degree; --next) {
      if (fits(next, 4) && set.past.work * step_cost(next) / step_cost(degree) <= room) {
        heir.basis = std::make_shared<const basis>(axes_.size(), next);
        return {heir};
      }
    }
    const std::size_t k = axis_to_split(set);
    const double middle = centre(set.box[k]);
    if (2 * set.past.work > room || !fits(degree, pieces + 1) || !is_inside(middle, set.box[k])) {
      return {};
    }
    std::vector<Piece> halves(2, heir);
    halves[0].box[k] = {set.box[k].lower(), middle};
    halves[1].box[k] = {middle, set.box[k].upper()};
    return halves;
  }

  // To follow the cause of a stopped piece that has no successors.
  std::string last_word_on(const Piece& set, double whole_budget) const {
    if (is_past_help(set)) {
      return set.stopped_by == Piece::obstacle::remainder
                 ? ". The solution blows up there, or depends too sharply on its start"
                 : "";
    }
    return phrase(". The budget of ", whole_budget,
                  " is spent: raise it, or take fewer or narrower inputs");
  }

private:
  // For each product in the system: polynomials, intervals and the zonotope.
  double step_cost(std::size_t degree) const {
    const auto n = static_cast<double>(components_);
    return basis::pairs(axes_.size(), degree) + 100 * (n + 1) + n * n * n / 16;
  }

  // Every piece is carried to the end of the run, which may lie far ahead.
  bool fits(std::size_t degree, std::size_t pieces) const {
    return step_cost(degree) * static_cast<double>(pieces) <= (std::max)(1e6, budget_ / 3000);
  }

  bool is_past_help(const Piece& set) const {
    return axes_.empty() || set.stopped_by >= Piece::obstacle::pace ||
           set.vain_splits > (std::min<std::size_t>)(2 * axes_.size() + 4, 12);
  }

  static bool is_compounding(const Piece& set) { return set.past.compounding > 2; }
  // Its range has met the edge of a domain, and not its remainder.
  static bool is_too_wide(const Piece& set) {
    return set.stopped_by == Piece::obstacle::domain && !is_compounding(set);
  }
  // No degree helps against those.
  static bool suffers_from_kinks(const Piece& set) {
    return 4 * set.past.lost_to_kinks > set.past.lost_to_truncation;
  }

  // The one that bends the solution most. Where that is not known, the least divided.
  std::size_t axis_to_split(const Piece& set) const {
    const auto merit = [&](std::size_t v) {
      const double share = width(set.box[axes_[v]]) / width(supports_[axes_[v]]);
      return is_too_wide(set)
                 ? share
                 : (suffers_from_kinks(set) ? set.past.straddling : set.past.curvature)[v] +
                       tiny * share;
    };
    std::size_t best = 0;
    for (std::size_t v = 1; v < axes_.size(); ++v) {
      best = merit(v) > merit(best) ? v : best;
    }
    return axes_[best];
  }

  std::vector<interval> supports_;
  std::vector<std::size_t> axes_;
  std::size_t components_;
  double tolerance_, budget_;
};

} // namespace odeint_fuzzy::detail::proof
