#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

// Three problems of the test set in Hairer and Wanner, Solving Ordinary Differential Equations II.
// Each has CVODE 6.4's calls and error at a relative tolerance of 1e-6, and a reference solution.
namespace stiff {

struct robertson {
  static constexpr const char* name = "Robertson";
  static constexpr double end = 1e5, absolute = 1e-10, cvode_calls = 876, cvode_error = 3e-6;
  static constexpr std::array<double, 3> start{1, 0, 0};
  static constexpr std::array<double, 3> reference{1.786592114e-2, 7.274751468e-8, 9.821340061e-1};

  template <class X, class Dxdt>
  void operator()(const X& x, Dxdt& dxdt, double /*t*/) const {
    dxdt[0] = -0.04 * x[0] + 1e4 * x[1] * x[2];
    dxdt[2] = 3e7 * x[1] * x[1];
    dxdt[1] = -dxdt[0] - dxdt[2];
  }
  template <class X, class Matrix>
  static void jacobian(const X& x, Matrix& m, double /*t*/) {
    m(0, 0) = -0.04;
    m(0, 1) = 1e4 * x[2];
    m(0, 2) = 1e4 * x[1];
    m(2, 1) = 6e7 * x[1];
    m(1, 0) = 0.04;
    m(1, 1) = -m(0, 1) - m(2, 1);
    m(1, 2) = -m(0, 2);
  }
};

struct hires {
  static constexpr const char* name = "HIRES";
  static constexpr double end = 321.8122, absolute = 1e-10, cvode_calls = 809, cvode_error = 4e-5;
  static constexpr std::array<double, 8> start{1, 0, 0, 0, 0, 0, 0, 0.0057};
  static constexpr std::array<double, 8> reference{7.371312573e-4, 1.442485726e-4, 5.888729741e-5,
                                                   1.175651343e-3, 2.386356199e-3, 6.238968253e-3,
                                                   2.849998395e-3, 2.850001605e-3};

  template <class X, class Dxdt>
  void operator()(const X& x, Dxdt& dxdt, double /*t*/) const {
    const double r = 280 * x[5] * x[7];
    dxdt[0] = -1.71 * x[0] + 0.43 * x[1] + 8.32 * x[2] + 0.0007;
    dxdt[1] = 1.71 * x[0] - 8.75 * x[1];
    dxdt[2] = -10.03 * x[2] + 0.43 * x[3] + 0.035 * x[4];
    dxdt[3] = 8.32 * x[1] + 1.71 * x[2] - 1.12 * x[3];
    dxdt[4] = -1.745 * x[4] + 0.43 * x[5] + 0.43 * x[6];
    dxdt[5] = -r + 0.69 * x[3] + 1.71 * x[4] - 0.43 * x[5] + 0.69 * x[6];
    dxdt[6] = r - 1.81 * x[6];
    dxdt[7] = -dxdt[6];
  }
  template <class X, class Matrix>
  static void jacobian(const X& x, Matrix& m, double /*t*/) {
    const double a = 280 * x[7];
    const double b = 280 * x[5];
    const double rows[8][8] = {{-1.71, 0.43, 8.32},
                               {1.71, -8.75},
                               {0, 0, -10.03, 0.43, 0.035},
                               {0, 8.32, 1.71, -1.12},
                               {0, 0, 0, 0, -1.745, 0.43, 0.43},
                               {0, 0, 0, 0.69, 1.71, -a - 0.43, 0.69, -b},
                               {0, 0, 0, 0, 0, a, -1.81, b},
                               {0, 0, 0, 0, 0, -a, 1.81, -b}};
    for (std::size_t k = 0; k < 64; ++k) {
      m(k / 8, k % 8) = rows[k / 8][k % 8];
    }
  }
};

struct van_der_pol {
  static constexpr const char* name = "van der Pol";
  static constexpr double end = 2, absolute = 1e-6, cvode_calls = 2254, cvode_error = 3e-5;
  static constexpr std::array<double, 2> start{2, 0};
  static constexpr std::array<double, 2> reference{1.706167732, -0.8928097010};

  template <class X, class Dxdt>
  void operator()(const X& x, Dxdt& dxdt, double /*t*/) const {
    dxdt[0] = x[1];
    dxdt[1] = 1e6 * ((1 - x[0] * x[0]) * x[1] - x[0]);
  }
  template <class X, class Matrix>
  static void jacobian(const X& x, Matrix& m, double /*t*/) {
    m(0, 1) = 1;
    m(1, 0) = 1e6 * (-2 * x[0] * x[1] - 1);
    m(1, 1) = 1e6 * (1 - x[0] * x[0]);
  }
};

// The largest relative error at the end.
template <class Problem, class X>
double error_of(const X& x) {
  double largest = 0;
  for (std::size_t k = 0; k < Problem::reference.size(); ++k) {
    const double error = std::abs(x[k] / Problem::reference[k] - 1);
    largest = std::isnan(error) ? HUGE_VAL : std::max(largest, error);
  }
  return largest;
}

} // namespace stiff
