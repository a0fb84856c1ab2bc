#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <utility>
#include <vector>

#include <odeint_fuzzy/number/detail/message.hpp>

namespace odeint_fuzzy {
namespace detail {
template <class T>
struct block;
} // namespace detail

/// The alpha levels of a `fuzzy_number<T>`: rising from 0 to 1. Immutable, and cheap to copy.
class alpha_grid {
public:
  static constexpr std::size_t max_levels = 10'000'001;

  /// 11 evenly spaced levels.
  alpha_grid() : alpha_grid(standard()) {}

  /// Evenly spaced levels.
  explicit alpha_grid(std::size_t levels) : alpha_grid(evenly_spaced(levels)) {}

  alpha_grid(std::initializer_list<double> alphas) : alpha_grid(std::vector<double>(alphas)) {}

  explicit alpha_grid(std::vector<double> alphas) {
    require_size(alphas.size());
    if (alphas.front() != 0 || alphas.back() != 1) {
      detail::fail("an alpha grid must run from 0 to 1, not from ", alphas.front(), " to ",
                   alphas.back());
    }
    for (std::size_t j = 1; j < alphas.size(); ++j) {
      if (!(alphas[j - 1] < alphas[j])) {
        detail::fail("an alpha grid must rise, but ", alphas[j], " follows ", alphas[j - 1]);
      }
      even_ = even_ && alphas[j] == even_alpha<double>(j, alphas.size());
    }
    alphas_ = std::make_shared<const std::vector<double>>(std::move(alphas));
  }

  // No move operations, so that no grid is ever left empty.
  alpha_grid(const alpha_grid&) = default;
  alpha_grid& operator=(const alpha_grid&) = default;
  ~alpha_grid() = default;

  std::size_t levels() const { return alphas_->size(); }

  /// Evenly spaced levels are worked out in T's own precision.
  template <class T = double>
  T alpha(std::size_t j) const {
    if (j >= levels()) {
      detail::fail<std::out_of_range>("there is no level ", j, " among ", levels(), " levels");
    }
    return even_ ? even_alpha<T>(j, levels()) : static_cast<T>((*alphas_)[j]);
  }

  friend bool operator==(const alpha_grid& a, const alpha_grid& b) {
    return a.alphas_ == b.alphas_ ||
           (a.even_ && b.even_ ? a.levels() == b.levels() : *a.alphas_ == *b.alphas_);
  }
  friend bool operator!=(const alpha_grid& a, const alpha_grid& b) { return !(a == b); }

private:
  template <class>
  friend struct detail::block;

  // Equal for two grids only if they are; but equal uneven grids may differ in it.
  std::uintptr_t key() const {
    return even_ ? 2 * levels() + 1 : reinterpret_cast<std::uintptr_t>(alphas_.get());
  }

  template <class T>
  static T even_alpha(std::size_t j, std::size_t levels) {
    return static_cast<T>(j) / static_cast<T>(levels - 1);
  }

  static void require_size(std::size_t levels) {
    if (levels < 2 || levels > max_levels) {
      detail::fail("an alpha grid needs 2 to ", max_levels, " levels, not ",
                   static_cast<std::ptrdiff_t>(levels));
    }
  }

  static std::vector<double> evenly_spaced(std::size_t levels) {
    require_size(levels);
    std::vector<double> alphas(levels);
    for (std::size_t j = 0; j < levels; ++j) {
      alphas[j] = even_alpha<double>(j, levels);
    }
    return alphas;
  }

  static const alpha_grid& standard() {
    static const alpha_grid grid(11);
    return grid;
  }

  std::shared_ptr<const std::vector<double>> alphas_;
  bool even_ = true;
};

} // namespace odeint_fuzzy
