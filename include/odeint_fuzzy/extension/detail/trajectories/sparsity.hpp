#pragma once

#include <algorithm>
#include <boost/range/iterator_range_core.hpp>
#include <cstddef>
#include <functional>
#include <numeric>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

// Where a square matrix has its entries, and where its LU factors will have theirs.
namespace odeint_fuzzy::detail {

using index_vector = std::vector<std::size_t>;

// In compressed rows: the columns of row i stand at the places from starts[i] to starts[i + 1].
struct sparsity {
  // Up to this size it costs little to treat a matrix as full, and in its given order.
  static constexpr std::size_t few_rows = 64;

  index_vector starts{0}, columns;

  std::size_t rows() const { return starts.size() - 1; }
  boost::iterator_range<const std::size_t*> operator[](std::size_t i) const {
    return {columns.data() + starts[i], columns.data() + starts[i + 1]};
  }
  bool operator==(const sparsity& other) const {
    return starts == other.starts && columns == other.columns;
  }

  void clear() {
    starts.resize(1);
    columns.clear();
  }
  void end_row() { starts.push_back(columns.size()); }
  void make_full(std::size_t size) {
    clear();
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        columns.push_back(j);
      }
      end_row();
    }
  }

  index_vector row_of_each_place() const {
    index_vector found(columns.size());
    for (std::size_t i = 0; i < rows(); ++i) {
      std::fill(found.data() + starts[i], found.data() + starts[i + 1], i);
    }
    return found;
  }

  // Its row j lists the places of column j.
  sparsity places_by_column() const {
    sparsity found{index_vector(starts.size()), index_vector(columns.size())};
    for (const std::size_t j : columns) {
      ++found.starts[j];
    }
    std::partial_sum(found.starts.begin(), found.starts.end(), found.starts.begin());
    for (std::size_t place = columns.size(); place-- > 0;) {
      found.columns[--found.starts[columns[place]]] = place;
    }
    return found;
  }

  // No two columns of a group share a row. Each joins the first group that it can.
  std::vector<index_vector> groups_of_columns() const {
    const sparsity places = places_by_column();
    const index_vector row_at = row_of_each_place();
    std::vector<index_vector> groups;
    index_vector group_of(rows());
    // For each group, the last column that it was closed to.
    index_vector closed_to(rows() + 1, rows());
    for (std::size_t j = 0; j < rows(); ++j) {
      for (const std::size_t place : places[j]) {
        for (const std::size_t other : (*this)[row_at[place]]) {
          closed_to[other < j ? group_of[other] : rows()] = j;
        }
      }
      while (closed_to[group_of[j]] == j) {
        ++group_of[j];
      }
      groups.resize((std::max)(groups.size(), group_of[j] + 1));
      groups[group_of[j]].push_back(j);
    }
    return groups;
  }

  // An order of elimination that keeps a band narrow, however its rows were numbered, and takes a
  // hub last: that of a breadth-first search, reversed (Cuthill and McKee, 1969).
  index_vector banding_order() const {
    const sparsity places = places_by_column();
    const index_vector row_at = row_of_each_place();
    index_vector order;
    std::vector<bool> is_listed(rows());
    const auto list = [&](std::size_t i) {
      if (!is_listed[i]) {
        is_listed[i] = true;
        order.push_back(i);
      }
    };
    for (std::size_t root = 0, next = 0; root < rows(); ++root) {
      for (list(root); next < order.size(); ++next) {
        for (const std::size_t j : (*this)[order[next]]) {
          list(j);
        }
        for (const std::size_t place : places[order[next]]) {
          list(row_at[place]);
        }
      }
    }
    std::reverse(order.begin(), order.end());
    return order;
  }
};

// The entries of L and U, with those that elimination fills in.
struct factor_pattern {
  // The rows, as they are eliminated.
  index_vector order;
  // Row p is that of order[p]. It lists L's columns in that order, the diagonal, and U's columns.
  sparsity entries;
  index_vector diagonals;
  // The multiplications of a factorisation.
  double work = 0;

  // Empty if the factors would take over so many entries, or multiplications.
  static std::optional<factor_pattern> of(const sparsity& matrix, std::size_t most_entries,
                                          double most_work) {
    const std::size_t size = matrix.rows();
    factor_pattern made{index_vector(size), {}, {}};
    std::iota(made.order.begin(), made.order.end(), std::size_t{0});
    if (size > sparsity::few_rows) {
      made.order = matrix.banding_order();
    }
    index_vector rank(size);
    for (std::size_t p = 0; p < size; ++p) {
      rank[made.order[p]] = p;
    }
    index_vector& columns = made.entries.columns;
    index_vector last_met_in(size, size);
    index_vector upper;
    std::priority_queue<std::size_t, index_vector, std::greater<>> lower_ranks;
    for (std::size_t p = 0; p < size; ++p) {
      const auto meet = [&](std::size_t j) {
        if (std::exchange(last_met_in[j], p) != p && rank[j] != p) {
          rank[j] < p ? lower_ranks.push(rank[j]) : upper.push_back(j);
        }
      };
      std::for_each(matrix[made.order[p]].begin(), matrix[made.order[p]].end(), meet);
      while (!lower_ranks.empty()) {
        const std::size_t above = lower_ranks.top();
        lower_ranks.pop();
        columns.push_back(made.order[above]);
        std::for_each(columns.data() + made.diagonals[above] + 1,
                      columns.data() + made.entries.starts[above + 1], meet);
        made.work += static_cast<double>(made.entries.starts[above + 1] - made.diagonals[above]);
      }
      made.diagonals.push_back(columns.size());
      columns.push_back(made.order[p]);
      columns.insert(columns.end(), upper.begin(), upper.end());
      upper.clear();
      made.entries.end_row();
      if (columns.size() > most_entries || made.work > most_work) {
        return std::nullopt;
      }
    }
    return made;
  }
};

} // namespace odeint_fuzzy::detail
