#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

#include <odeint_fuzzy/extension/detail/trajectories/sparsity.hpp>
#include <odeint_fuzzy/system/detail/lanes.hpp>

// The Jacobian of a system in each lane, by finite differences. It keeps the entries that are not
// zero in all lanes.
//
// A small system is called once for each column. A large one is mostly sparse, as a chain or a grid
// is. Its n columns are laid out in a square, and moving each line and each block of that square
// shows, in 2 sqrt(n) calls, which entries may be there. Columns that share no row are then moved
// together (Curtis, Powell and Reid, 1974), so a band of width w takes about w more calls.
namespace odeint_fuzzy::detail {

template <class Lanes>
class lane_jacobian {
public:
  using values = std::vector<Lanes>;
  // The change of the derivative when these components move by their nudges.
  using response = std::function<const values&(const index_vector& moved)>;

  const sparsity& pattern() const { return pattern_; }
  const values& entries() const { return entries_; }

  // False if it would have over `most` entries.
  bool renew(const response& change_by, const values& nudges, std::size_t most) {
    if (nudges.size() <= sparsity::few_rows) {
      pattern_.make_full(nudges.size());
      groups_.resize(nudges.size());
      for (std::size_t j = 0; j < nudges.size(); ++j) {
        groups_[j].assign(1, j);
      }
    } else if (find_pattern(change_by, nudges.size(), most)) {
      groups_ = pattern_.groups_of_columns();
    } else {
      return false;
    }
    measure(change_by, nudges);
    drop_zeros();
    return true;
  }

private:
  static bool is_zero(const Lanes& value) { return abs(value).largest() == 0; }

  bool find_pattern(const response& change_by, std::size_t size, std::size_t most) {
    const auto side = static_cast<std::size_t>(std::ceil(std::sqrt(static_cast<double>(size))));
    // For each row, the groups of columns that it has responded to. A value that is not finite
    // tells nothing, and will make the iteration fail.
    const auto responses = [&](std::size_t between_groups, std::size_t within_a_group) {
      std::vector<index_vector> found(size);
      for (std::size_t first = 0; first < (std::min)(side * between_groups, size);
           first += between_groups) {
        index_vector moved;
        for (std::size_t j = first; j < size && moved.size() < side; j += within_a_group) {
          moved.push_back(j);
        }
        const values& change = change_by(moved);
        for (std::size_t i = 0; i < size; ++i) {
          if (any_less(Lanes(0), abs(change[i]))) {
            found[i].push_back(first);
          }
        }
      }
      return found;
    };
    const std::vector<index_vector> blocks = responses(side, 1);
    const std::vector<index_vector> lines = responses(1, side);
    pattern_.clear();
    for (std::size_t i = 0; i < size && pattern_.columns.size() <= most; ++i) {
      pattern_.columns.push_back(i);
      for (const std::size_t block : blocks[i]) {
        for (const std::size_t line : lines[i]) {
          if (block + line < size && block + line != i) {
            pattern_.columns.push_back(block + line);
          }
        }
      }
      pattern_.end_row();
    }
    return pattern_.columns.size() <= most;
  }

  void measure(const response& change_by, const values& nudges) {
    const sparsity places = pattern_.places_by_column();
    const index_vector rows = pattern_.row_of_each_place();
    entries_.resize(rows.size());
    for (const index_vector& group : groups_) {
      const values& change = change_by(group);
      for (const std::size_t j : group) {
        const Lanes per_nudge = Lanes(1) / nudges[j];
        for (const std::size_t place : places[j]) {
          entries_[place] = change[rows[place]] * per_nudge;
        }
      }
    }
  }

  void drop_zeros() {
    std::size_t kept = 0;
    for (std::size_t i = 0, place = 0; i < pattern_.rows(); pattern_.starts[++i] = kept) {
      for (; place < pattern_.starts[i + 1]; ++place) {
        if (!is_zero(entries_[place])) {
          entries_[kept] = entries_[place];
          pattern_.columns[kept++] = pattern_.columns[place];
        }
      }
    }
    pattern_.columns.resize(kept);
  }

  sparsity pattern_;
  values entries_;
  // Of columns that are moved together.
  std::vector<index_vector> groups_;
};

} // namespace odeint_fuzzy::detail
