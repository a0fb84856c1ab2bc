#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <odeint_fuzzy/enclosure/detail/interval.hpp>

namespace odeint_fuzzy::detail::proof {

// The sums of some generators, each taken between -1 and 1 times. A linear map turns them without
// loss, where a box would grow with every turn: the wrapping effect (Kühn, 1998).
template <class Interval = interval>
class zonotope {
public:
  explicit zonotope(std::size_t dimension = 0) : radii_(dimension) {}

  // Of the box around it.
  const std::vector<double>& radii() const { return radii_; }

  // Becomes a superset of J Z + [-errors, errors], for each J in the interval matrix, by rows.
  void advance(const std::vector<Interval>& matrix, std::vector<double> errors) {
    const std::size_t n = radii_.size();
    std::vector<double> middle(n * n);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) {
        const Interval& entry = matrix[i * n + j];
        middle[j * n + i] = centre(entry);
        errors[i] += radius(entry) * radii_[j] +
                     static_cast<double>(n + 1) * roundoff * padded(norm(entry) * radii_[j]);
      }
    }
    std::vector<double> image(n);
    for (std::vector<double>& generator : generators_) {
      std::fill(image.begin(), image.end(), 0);
      for (std::size_t j = 0; j < n; ++j) {
        for (std::size_t i = 0; i < n; ++i) {
          image[i] += middle[j * n + i] * generator[j];
        }
      }
      generator.swap(image);
    }
    if (generators_.size() > most_generators(n)) {
      box_some(errors);
    }
    for (std::size_t i = 0; i < n; ++i) {
      generators_.emplace_back(n)[i] = padded(errors[i]);
    }
    std::fill(radii_.begin(), radii_.end(), 0);
    for (const std::vector<double>& generator : generators_) {
      add_sizes(generator, radii_);
    }
    std::transform(radii_.begin(), radii_.end(), radii_.begin(), padded);
  }

  static std::size_t most_generators(std::size_t n) { return n * (n <= 16 ? 48 : 12); }

private:
  static void add_sizes(const std::vector<double>& generator, std::vector<double>& box) {
    for (std::size_t i = 0; i < box.size(); ++i) {
      box[i] += std::abs(generator[i]);
    }
  }

  // Moves into the box those that lose the least by it (Girard, 2005).
  void box_some(std::vector<double>& box) {
    std::vector<std::pair<double, std::size_t>> losses;
    for (const std::vector<double>& generator : generators_) {
      double sum = 0;
      double largest = 0;
      for (std::size_t i = 0; i < box.size(); ++i) {
        const double size = std::abs(generator[i]) / radii_[i];
        sum += size;
        largest = (std::max)(largest, size);
      }
      losses.emplace_back(sum > largest ? largest - sum : 0, losses.size());
    }
    std::sort(losses.begin(), losses.end());
    std::vector<std::vector<double>> kept;
    for (const auto& loss : losses) {
      if (4 * kept.size() < 3 * losses.size()) {
        kept.push_back(std::move(generators_[loss.second]));
      } else {
        add_sizes(generators_[loss.second], box);
      }
    }
    generators_ = std::move(kept);
  }

  std::vector<std::vector<double>> generators_;
  std::vector<double> radii_;
};

} // namespace odeint_fuzzy::detail::proof
