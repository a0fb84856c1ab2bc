#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/taylor_model.hpp>

namespace odeint_fuzzy::detail::proof {

// An upper bound on the largest of some Taylor models, by branch and bound with the monotonicity
// test (Hansen and Walster, Global Optimization Using Interval Analysis).
template <class Basis>
class branch_and_bound {
public:
  // The model is sign * polynomial, on a part of [-1, 1]^d.
  void add(const Basis& basis, const std::vector<double>& polynomial, double remainder, double sign,
           const std::vector<interval>& part) {
    cell made{&basis, polynomial, remainder};
    for (double& c : made.coefficients) {
      c *= sign;
    }
    for (std::size_t v = 0; v < part.size(); ++v) {
      if (part[v].lower() > -1 || part[v].upper() < 1) {
        restrict_to(made, v, centre(part[v]), radius(part[v]));
      }
    }
    push(std::move(made));
  }

  // Of a piece's polynomial, on the part of the piece that has its inputs in `box`.
  template <class Piece>
  void add(const Piece& set, const std::vector<std::size_t>& axes, const std::vector<interval>& box,
           const std::vector<double>& polynomial, double remainder, double sign) {
    std::vector<interval> part;
    for (const std::size_t k : axes) {
      const interval& own = set.box[k];
      if (!overlap(box[k], own)) {
        return;
      }
      part.push_back(intersect((box[k] - centre(own)) / radius(own), within(1)));
    }
    const interval whole = rough_range(*set.basis, polynomial) + within(remainder);
    if (!((sign > 0 ? whole.upper() : -whole.lower()) < attained_)) {
      add(*set.basis, polynomial, remainder, sign, part);
    }
  }

  // Ends within `gap` of the best that the remainders allow, or after so many bisections.
  double bound(double gap, std::size_t bisections) {
    for (; bisections > 0 && cells_.front().upper > reached_ + gap; --bisections) {
      std::pop_heap(cells_.begin(), cells_.end());
      cell left = std::move(cells_.back());
      cells_.pop_back();
      if (left.axis == left.basis->variables()) {
        return left.upper;
      }
      cell right = left;
      restrict_to(left, left.axis, -0.5, 0.5);
      restrict_to(right, right.axis, 0.5, 0.5);
      push(std::move(left));
      push(std::move(right));
    }
    return cells_.front().upper;
  }

  // The true function reaches at least this.
  double attained() const { return attained_; }

private:
  // A polynomial on [-1, 1]^d again.
  struct cell {
    const Basis* basis;
    std::vector<double> coefficients;
    double remainder;
    double upper = 0;
    // Where to bisect it.
    std::size_t axis = 0;

    bool operator<(const cell& other) const { return upper < other.upper; }
  };

  // Puts middle + reach * u in the place of variable v, by Horner's scheme.
  static void restrict_to(cell& part, std::size_t v, double middle, double reach) {
    std::vector<double>& c = part.coefficients;
    const auto& multiples = part.basis->multiples(v);
    const std::size_t degree = part.basis->degree();
    double mass = 0;
    for (const double each : c) {
      mass += std::abs(each);
    }
    for (std::size_t pass = 0; pass < (reach == 0 ? 1 : degree); ++pass) {
      for (auto each = multiples.begin(); each != multiples.end() && each->power > pass; ++each) {
        c[each->quotient] += middle * c[each->own];
      }
    }
    for (const auto& each : multiples) {
      for (std::size_t k = 0; k < each.power; ++k) {
        c[each.own] *= reach;
      }
    }
    part.remainder =
        padded(part.remainder + static_cast<double>(4 * degree + 4) * roundoff * padded(mass));
  }

  // Fixes each variable along which it is monotone. Of the others, picks the one that bends most.
  static void reduce(cell& part) {
    const std::size_t variables = part.basis->variables();
    for (bool has_shrunk = true; has_shrunk;) {
      has_shrunk = false;
      part.axis = variables;
      double most = 0;
      for (std::size_t v = 0; v < variables; ++v) {
        double bend = 0;
        for (const auto& each : part.basis->multiples(v)) {
          bend += each.quotient == 0 ? 0 : each.power * std::abs(part.coefficients[each.own]);
        }
        if (const double slope = part.coefficients[1 + v]; std::abs(slope) > padded(bend)) {
          restrict_to(part, v, slope > 0 ? 1 : -1, 0);
          has_shrunk = true;
        } else if (bend > most) {
          most = bend;
          part.axis = v;
        }
      }
    }
  }

  void push(cell part) {
    reduce(part);
    part.upper = (rough_range(*part.basis, part.coefficients) + part.remainder).upper();
    reached_ = (std::max)(reached_, part.coefficients[0] + part.remainder);
    attained_ = (std::max)(attained_, part.coefficients[0] - part.remainder);
    if (part.upper < attained_) {
      return;
    }
    cells_.push_back(std::move(part));
    std::push_heap(cells_.begin(), cells_.end());
  }

  std::vector<cell> cells_;
  // The largest values at the cells' centres, with the remainder added and taken off.
  double reached_ = std::numeric_limits<double>::lowest(), attained_ = reached_;
};

} // namespace odeint_fuzzy::detail::proof
