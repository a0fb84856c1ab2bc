#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <vector>

#include <odeint_fuzzy/number/measures.hpp>
#include <odeint_fuzzy/state/detail/validity.hpp>

namespace odeint_fuzzy::detail {

// A place in the box of one level: for each axis, from 0 at the cut's lower end to 1 at its upper.
using fractions = std::vector<double>;

// The inputs of a run: the components at its start, and then the uncertain parameters. Those with a
// width are the axes of the space that is searched; the others cost nothing. At each level their
// cuts form a box.
template <class T>
class input_space {
public:
  // `levels` is that of the inputs' common grid. They are fuzzy numbers.
  template <class Number>
  input_space(std::vector<Number> inputs, std::size_t components, std::size_t levels)
      : components_(components), levels_(levels) {
    for (std::size_t k = 0; k < inputs.size(); ++k) {
      Number& u = inputs[k];
      close_gaps(u);
      constants_.push_back(u.lower(0));
      is_fuzzy_.push_back(u.lower(0) < u.upper(0));
      axis_of_.push_back(is_fuzzy_.back() ? axes_++ : crisp);
    }
    T smallest = (std::numeric_limits<T>::max)();
    for (std::size_t k = 0; k < components; ++k) {
      scales_.push_back(magnitude(inputs[k]));
      smallest = scales_[k] > 0 ? (std::min)(smallest, scales_[k]) : smallest;
    }
    std::replace(scales_.begin(), scales_.end(), T(0), smallest);
    for (std::size_t j = 0; j < levels; ++j) {
      for (std::size_t k = 0; k < inputs.size(); ++k) {
        if (axis_of_[k] != crisp) {
          cuts_.push_back({inputs[k].lower(j), inputs[k].upper(j)});
        }
      }
    }
  }

  // The same with only the axes that are `kept`, and the lowest `levels`. The other inputs are
  // fixed at the middle of their cores.
  input_space with_axes(const std::vector<bool>& kept, std::size_t levels) const {
    input_space narrow = *this;
    narrow.levels_ = levels;
    narrow.axes_ = 0;
    for (std::size_t k = 0; k < axis_of_.size(); ++k) {
      if (is_axis(k)) {
        narrow.constants_[k] = coordinate(levels_ - 1, axis_of_[k], 0.5);
        narrow.axis_of_[k] = kept[axis_of_[k]] ? narrow.axes_++ : crisp;
      }
    }
    narrow.cuts_ = {};
    for (std::size_t n = 0; n < levels * axes_; ++n) {
      if (kept[n % axes_]) {
        narrow.cuts_.push_back(cuts_[n]);
      }
    }
    return narrow;
  }

  std::size_t components() const { return components_; }
  std::size_t axes() const { return axes_; }
  std::size_t levels() const { return levels_; }

  // Steps through them in at most eleven.
  std::size_t level_stride() const { return (levels_ + 10) / 11; }

  const T& input(std::size_t k, const T* point) const {
    return axis_of_[k] == crisp ? constants_[k] : point[axis_of_[k]];
  }

  std::vector<T> start_of(const T* point) const {
    std::vector<T> row;
    for (std::size_t k = 0; k < components_; ++k) {
      row.push_back(input(k, point));
    }
    return row;
  }
  std::vector<T> point_at(std::size_t level, const fractions& at) const {
    std::vector<T> point(axes_);
    for (std::size_t i = 0; i < axes_; ++i) {
      point[i] = coordinate(level, i, at[i]);
    }
    return point;
  }
  std::vector<T> centre() const { return point_at(levels_ - 1, fractions(axes_, 0.5)); }
  // With the inputs that `other`, a space of the same run, has at its point.
  std::vector<T> point_like(const input_space& other, const T* its_point) const {
    std::vector<T> point;
    for (std::size_t k = 0; k < axis_of_.size(); ++k) {
      if (is_axis(k)) {
        point.push_back(other.input(k, its_point));
      }
    }
    return point;
  }

  // It was given with a width, though it may have been fixed since.
  bool is_fuzzy(std::size_t k) const { return is_fuzzy_[k]; }
  bool is_axis(std::size_t k) const { return axis_of_[k] != crisp; }
  bool begins_empty(std::size_t k) const { return !is_fuzzy(k) && constants_[k] == 0; }
  // A component's size at the start or, if it is empty, the smallest of the others.
  const T& scale(std::size_t k) const { return scales_[k]; }

  bool has_width(std::size_t level, std::size_t axis) const {
    return cut_of(level, axis).low < cut_of(level, axis).high;
  }

  T coordinate(std::size_t level, std::size_t axis, double fraction) const {
    const cut& own = cut_of(level, axis);
    return (std::min)(interpolate(own.low, own.high, static_cast<T>(fraction)), own.high);
  }

  // Of the nearest place in the cut.
  double fraction(std::size_t level, std::size_t axis, const T& coordinate) const {
    const auto& [low, high] = cut_of(level, axis);
    return coordinate <= low    ? 0
           : coordinate >= high ? 1
                                : static_cast<double>((coordinate - low) / (high - low));
  }

  fractions place_of(std::size_t level, const T* point) const {
    fractions at(axes_);
    for (std::size_t i = 0; i < axes_; ++i) {
      at[i] = fraction(level, i, point[i]);
    }
    return at;
  }

  // The highest level whose box holds the point.
  std::size_t level_of(const T* point) const {
    std::size_t inside = 0;
    for (std::size_t outside = levels_; inside + 1 < outside;) {
      const std::size_t middle = (inside + outside) / 2;
      const bool holds =
          std::equal(point, point + axes_, cuts_.data() + middle * axes_,
                     [](const T& x, const cut& c) { return c.low <= x && x <= c.high; });
      (holds ? inside : outside) = middle;
    }
    return inside;
  }

private:
  static constexpr std::size_t crisp = ~std::size_t{0};
  struct cut {
    T low, high;
  };

  const cut& cut_of(std::size_t level, std::size_t axis) const {
    return cuts_[level * axes_ + axis];
  }

  std::size_t components_, levels_, axes_ = 0;
  std::vector<T> constants_, scales_;
  std::vector<bool> is_fuzzy_;
  std::vector<std::size_t> axis_of_;
  std::vector<cut> cuts_;
};

} // namespace odeint_fuzzy::detail
