#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace odeint_fuzzy::detail::proof {

// The monomials in some variables up to a degree, numbered degree by degree: 1, the variables in
// their order, and so on.
template <class Index = std::uint32_t>
class monomials {
public:
  using index = Index;

  // A monomial that holds a variable, its power of it, and the monomial with one factor less.
  struct multiple {
    index own, power, quotient;
  };

  struct factors {
    index left, right;
  };

  // How many pairs of them a product of two polynomials multiplies.
  static double pairs(std::size_t variables, std::size_t degree) {
    double count = 1;
    for (std::size_t k = 1; k <= degree; ++k) {
      count *= static_cast<double>(2 * variables + k) / static_cast<double>(k);
    }
    return count;
  }

  monomials(std::size_t variables, std::size_t degree) : multiples_(variables) {
    // Each is its parent times its last variable. times[m][v] is monomial m times variable v.
    std::vector<index> parent{0};
    std::vector<index> last{0};
    std::vector<std::vector<index>> times;
    for (std::size_t k = 1; k <= degree; ++k) {
      for (auto m = static_cast<index>(starts_[k - 1]); m < starts_[k]; ++m) {
        times.emplace_back(variables);
        for (index v = last[m]; v < variables; ++v) {
          times[m][v] = static_cast<index>(parent.size());
          parent.push_back(m);
          last.push_back(v);
        }
      }
      for (std::size_t m = starts_[k - 1]; m < starts_[k]; ++m) {
        for (index v = 0; v < last[m]; ++v) {
          times[m][v] = times[times[parent[m]][v]][last[m]];
        }
      }
      starts_.push_back(parent.size());
    }
    list_products(parent, last, times);
    list_multiples(times);
  }

  std::size_t variables() const { return multiples_.size(); }
  std::size_t degree() const { return starts_.size() - 2; }
  std::size_t size() const { return starts_.back(); }
  // The first of this degree.
  std::size_t start(std::size_t k) const { return starts_[k]; }

  // Monomial m times each of those that keep it within the degree.
  const std::vector<index>& products(std::size_t m) const { return products_[m]; }
  // All the pairs whose product is monomial m.
  const std::vector<factors>& factors_of(std::size_t m) const { return factors_[m]; }
  // The highest powers first.
  const std::vector<multiple>& multiples(std::size_t v) const { return multiples_[v]; }
  // Whether it is a square, and so never negative.
  bool is_even(std::size_t m) const { return is_even_[m] != 0; }

private:
  void list_products(const std::vector<index>& parent, const std::vector<index>& last,
                     const std::vector<std::vector<index>>& times) {
    factors_.resize(size());
    for (std::size_t k = 0; k <= degree(); ++k) {
      for (std::size_t m = start(k); m < start(k + 1); ++m) {
        std::vector<index> row(start(degree() - k + 1));
        for (index j = 0; j < row.size(); ++j) {
          row[j] = m == 0 ? j : times[products_[parent[m]][j]][last[m]];
          factors_[row[j]].push_back({static_cast<index>(m), j});
        }
        products_.push_back(std::move(row));
      }
    }
  }

  void list_multiples(const std::vector<std::vector<index>>& times) {
    is_even_.assign(size(), 1);
    for (std::size_t v = 0; v < variables(); ++v) {
      std::vector<index> power(size());
      for (index m = 0; m < times.size(); ++m) {
        const index own = times[m][v];
        power[own] = power[m] + 1;
        multiples_[v].push_back({own, power[own], m});
        is_even_[own] = power[own] % 2 == 0 ? is_even_[own] : 0;
      }
      std::stable_sort(multiples_[v].begin(), multiples_[v].end(),
                       [](const multiple& a, const multiple& b) { return a.power > b.power; });
    }
  }

  std::vector<std::size_t> starts_{0, 1};
  std::vector<std::vector<index>> products_;
  std::vector<std::vector<factors>> factors_;
  std::vector<std::vector<multiple>> multiples_;
  std::vector<int> is_even_;
};

} // namespace odeint_fuzzy::detail::proof
