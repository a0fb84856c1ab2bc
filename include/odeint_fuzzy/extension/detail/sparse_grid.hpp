#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <odeint_fuzzy/extension/detail/leja_axis.hpp>

namespace odeint_fuzzy::detail {

// Interpolation in several inputs that grows only where it is needed (Gerstner and Griebel's
// dimension-adaptive grid). A node has a degree on each axis, and stands both for a point and for
// the product of those basis polynomials. Its coefficient is the error that the nodes below it
// leave at that point, and so tells where to refine.
template <class T>
class sparse_grid {
public:
  using degrees_type = std::vector<std::uint16_t>;

  struct node {
    degrees_type degrees;
    // This node's polynomial is its parent's times that of `axis`, the last with a degree.
    std::size_t parent = 0, axis = 0;
    bool is_refined = false;
    // Its axis has no further node, so its coefficient stands for an error that will stay.
    bool is_last = false;
  };

  sparse_grid() = default;
  explicit sparse_grid(std::vector<leja_axis<T>> axes)
      : axes_(std::move(axes)), eliminations_(axes_.size()) {
    add(degrees_type(axes_.size()));
  }

  const std::vector<leja_axis<T>>& axes() const { return axes_; }
  const std::vector<node>& nodes() const { return nodes_; }

  std::vector<T> point(std::size_t k) const {
    std::vector<T> result;
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      result.push_back(axes_[i].node(nodes_[k].degrees[i]));
    }
    return result;
  }

  // Adds each node just above k whose lower neighbours are now all refined.
  void refine(std::size_t k) {
    nodes_[k].is_refined = true;
    degrees_type above = nodes_[k].degrees;
    for (std::size_t i = 0; i < axes_.size(); --above[i++]) {
      if (!axes_[i].reach(++above[i])) {
        nodes_[k].is_last = true;
      } else if (is_ready(above)) {
        add(above);
      }
    }
  }

  // Turns the values at the nodes into their coefficients, one axis after the other.
  void solve(std::vector<T>& values) const {
    for (const auto& along_axis : eliminations_) {
      for (const elimination& step : along_axis) {
        values[step.node] -= step.factor * values[step.below];
      }
    }
  }

  // If the values rise, or fall, on all the lines of nodes along each axis: the corner where they
  // are least, with bit i set for the upper end of axis i.
  std::optional<std::size_t> lowest_corner(const std::vector<T>& values, const T& noise) const {
    std::size_t corner = 0;
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      bool rises = false;
      bool falls = false;
      for (const elimination& pair : eliminations_[i]) {
        const T change = values[pair.node] - values[pair.below];
        const bool is_ahead = axes_[i].node(nodes_[pair.node].degrees[i]) >
                              axes_[i].node(nodes_[pair.below].degrees[i]);
        (is_ahead == (change > 0) ? rises : falls) |= absolute(change) > noise;
      }
      if (rises && falls) {
        return std::nullopt;
      }
      corner |= std::size_t{falls} << i;
    }
    return corner;
  }

private:
  struct elimination {
    std::uint32_t node, below;
    T factor;
  };

  bool is_ready(degrees_type degrees) const {
    for (auto& degree : degrees) {
      if (degree > 0) {
        --degree;
        const auto below = index_.find(degrees);
        if (below == index_.end() || !nodes_[below->second].is_refined) {
          return false;
        }
        ++degree;
      }
    }
    return true;
  }

  void add(const degrees_type& degrees) {
    const auto k = static_cast<std::uint32_t>(nodes_.size());
    node added{degrees};
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      degrees_type below = degrees;
      T factor = 1;
      for (below[i] = 0; below[i] < degrees[i]; ++below[i]) {
        eliminations_[i].push_back({k, index_.at(below), factor});
        factor *= axes_[i].ratio(below[i], axes_[i].node(degrees[i]));
        if (below[i] == 0) {
          added.parent = eliminations_[i].back().below;
          added.axis = i;
        }
      }
    }
    index_.emplace(degrees, k);
    nodes_.push_back(std::move(added));
  }

  std::vector<leja_axis<T>> axes_;
  std::vector<node> nodes_;
  std::map<degrees_type, std::uint32_t> index_;
  std::vector<std::vector<elimination>> eliminations_;
};

} // namespace odeint_fuzzy::detail
