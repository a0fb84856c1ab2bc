#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/interval.hpp>

namespace odeint_fuzzy::detail::proof {

// The sums of some generators, each taken between -1 and 1 times. A linear map turns them without
// loss, where a box would grow with every turn: the wrapping effect (Kühn, 1998).
template <class Interval = interval>
class zonotope {
public:
  using vector = std::vector<double>;

  // It keeps up to `room` generators, or by default as many as a plain remainder is worth.
  explicit zonotope(std::size_t dimension = 0, std::size_t room = 0)
      : rows_(dimension),
        radii_(dimension),
        room_((std::max)(room, dimension * (dimension <= 16 ? 48 : 12))) {}

  // Of the box around it.
  const vector& radii() const { return radii_; }
  std::size_t generators() const { return rows_.empty() ? 0 : rows_[0].size(); }

  // A superset of J Z + [-errors, errors] + the sums of `added`, for each J in the interval matrix,
  // by rows.
  zonotope image(const std::vector<Interval>& matrix, vector errors,
                 const std::vector<vector>& added = {}) const {
    const std::size_t n = radii_.size();
    zonotope next(n, room_);
    for (std::size_t i = 0; i < n; ++i) {
      vector& row = next.rows_[i];
      row.reserve(generators() + n + added.size());
      row.resize(generators());
      for (std::size_t j = 0; j < n; ++j) {
        const Interval& entry = matrix[i * n + j];
        errors[i] += radius(entry) * radii_[j] +
                     static_cast<double>(n + 1) * roundoff * padded(norm(entry) * radii_[j]);
        if (const double middle = centre(entry); middle != 0) {
          std::transform(rows_[j].begin(), rows_[j].end(), row.begin(), row.begin(),
                         [middle](double own, double sum) { return sum + middle * own; });
        }
      }
    }
    if (generators() > room_) {
      next.box_some(radii_, errors);
    }
    for (std::size_t i = 0; i < n; ++i) {
      vector& row = next.rows_[i];
      for (const vector& generator : added) {
        row.push_back(generator[i]);
      }
      row.resize(row.size() + n);
      row[row.size() - n + i] = padded(errors[i]);
      next.radii_[i] = padded(sum_of_sizes(row));
    }
    return next;
  }

private:
  // In four parts, which need not wait for each other.
  static double sum_of_sizes(const vector& row) {
    double parts[4] = {};
    std::size_t g = 0;
    for (; g + 4 <= row.size(); g += 4) {
      for (std::size_t part = 0; part < 4; ++part) {
        parts[part] += std::abs(row[g + part]);
      }
    }
    for (; g < row.size(); ++g) {
      parts[0] += std::abs(row[g]);
    }
    return parts[0] + parts[1] + parts[2] + parts[3];
  }

  // Moves into the box the quarter that lose the least by it, in these units (Girard, 2005).
  void box_some(const vector& units, vector& box) {
    vector losses(generators());
    for (std::size_t g = 0; g < losses.size(); ++g) {
      double sum = 0;
      double largest = 0;
      for (std::size_t i = 0; i < box.size(); ++i) {
        const double size = std::abs(rows_[i][g]) / units[i];
        sum += size;
        largest = (std::max)(largest, size);
      }
      losses[g] = sum > largest ? sum - largest : 0;
    }
    vector ranked = losses;
    const auto limit = ranked.begin() + static_cast<std::ptrdiff_t>(ranked.size() / 4);
    std::nth_element(ranked.begin(), limit, ranked.end());
    for (std::size_t i = 0; i < box.size(); ++i) {
      std::size_t kept = 0;
      for (std::size_t g = 0; g < losses.size(); ++g) {
        if (losses[g] > *limit) {
          rows_[i][kept++] = rows_[i][g];
        } else {
          box[i] += std::abs(rows_[i][g]);
        }
      }
      rows_[i].resize(kept);
    }
  }

  // One for each component, with its part of every generator.
  std::vector<vector> rows_;
  vector radii_;
  std::size_t room_;
};

} // namespace odeint_fuzzy::detail::proof
