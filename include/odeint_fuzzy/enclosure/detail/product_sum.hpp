#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/number/detail/pack.hpp>

namespace odeint_fuzzy::detail::proof {

// Adds products of polynomials to a sum, up to the degree of their basis. A Taylor coefficient is a
// sum of many, so full ones wait until they fill the lanes of a vector.
template <class Basis>
class product_sum {
  using polynomial = std::vector<double>;
  static constexpr std::size_t lanes = 4;
  using pack = typename widest_pack<double, 32>::type;

public:
  // About the time spent, in plain multiplications.
  std::size_t work = 0;

  // Only the first `used_a` and `used_b` coefficients may be other than zero.
  void add(const Basis& basis, polynomial& sum, double weight, const polynomial& a,
           std::size_t used_a, const polynomial& b, std::size_t used_b) {
    if (used_a == basis.size() && used_a > 2 * lanes) {
      left_.resize(basis.size());
      right_.resize(basis.size());
      for (std::size_t m = 0; m < basis.size(); ++m) {
        left_[m].of[waiting_] = weight * a[m];
        right_[m].of[waiting_] = b[m];
      }
      return ++waiting_ == lanes ? flush(basis, sum) : void();
    }
    for (std::size_t m = 0; m < used_a; ++m) {
      if (const double factor = weight * a[m]; factor != 0) {
        const auto& to = basis.products(m);
        const std::size_t count = (std::min)(used_b, to.size());
        work += count;
        for (std::size_t j = 0; j < count; ++j) {
          sum[to[j]] += factor * b[j];
        }
      }
    }
  }

  void clear() { waiting_ = 0; }

  // Adds those that wait.
  void flush(const Basis& basis, polynomial& sum) {
    for (std::size_t m = 0; waiting_ > 0 && m < basis.size(); ++m) {
      const auto& pairs = basis.factors_of(m);
      double all = 0;
      for (std::size_t first = 0; first < waiting_; first += pack::size) {
        const auto product = [&](std::size_t n) {
          return pack::load(left_[pairs[n].left].of + first) *
                 pack::load(right_[pairs[n].right].of + first);
        };
        pack even = pairs.size() % 2 == 1 ? product(pairs.size() - 1) : pack::of(0);
        pack odd = pack::of(0);
        for (std::size_t n = 1; n < pairs.size(); n += 2) {
          even = even + product(n - 1);
          odd = odd + product(n);
        }
        const pack total = even + odd;
        for (std::size_t lane = 0; lane < pack::size; ++lane) {
          all += first + lane < waiting_ ? total[lane] : 0;
        }
      }
      sum[m] += all;
      work += pairs.size() + 8;
    }
    waiting_ = 0;
  }

private:
  // One coefficient of each that waits.
  struct alignas(32) bundle {
    double of[lanes];
  };

  std::vector<bundle> left_, right_;
  std::size_t waiting_ = 0;
};

} // namespace odeint_fuzzy::detail::proof
