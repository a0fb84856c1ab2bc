#pragma once

#include "support/test.hpp"

// Equations with known solutions.
template <class Number = number>
struct problem {
  using real = typename Number::value_type;

  std::string name;
  fz::differentiability which;
  system_of<Number, real> system;
  std::function<Number(real)> exact;
};

template <class Number>
Number symmetric(typename Number::value_type middle, typename Number::value_type spread) {
  return with_ends<Number>(
      [=](auto a) { return std::pair(middle - (1 - a) * spread, middle + (1 - a) * spread); });
}

// y' = -y + exp(-t) K, y(0) = K = (-1, 0, 1), from Farzi and Moradi. Under (ii) its ends cross
// at 1.
template <class Number = number>
problem<Number> paper_problem(fz::differentiability which) {
  const Number k = Number::triangular(-1, 0, 1);
  return {"paper", which,
          [k](const Number& y, Number& dydt, auto t) { dydt = -y + std::exp(-t) * k; },
          [which](auto t) {
            return symmetric<Number>(
                0, which == case_i ? (3 * std::exp(t) - std::exp(-t)) / 2 : (1 - t) * std::exp(-t));
          }};
}

// The same under (ii), and under (i) from its breakdown on.
inline problem<> switching_paper() {
  auto p = paper_problem(case_ii);
  p.exact = [before = p.exact](double t) {
    return t < 1 ? before(t) : symmetric<number>(0, std::sinh(t - 1) / std::exp(1));
  };
  return p;
}

// y' = s sqrt(K exp(s t) y), with s = 1 under (i) and -1 under (ii), is solved by K exp(s t).
template <class Number = number>
problem<Number> root_problem(fz::differentiability which) {
  using real = typename Number::value_type;
  const Number k = Number::triangular(1, 2, 4);
  const real s = which == case_i ? 1 : -1;
  return {"root", which,
          [=](const Number& y, Number& dydt, real t) { dydt = s * sqrt(std::exp(s * t) * k * y); },
          [=](real t) {
            return with_ends<Number>([=](real a) {
              return std::pair((1 + a) * std::exp(s * t), (4 - 2 * a) * std::exp(s * t));
            });
          }};
}

// y' = -y, y(0) = (0.96, 1, 1.01).
template <class Number = number>
problem<Number> decay_problem(fz::differentiability which) {
  return {"decay", which, [](const Number& y, Number& dydt, double) { dydt = -y; },
          [which](double t) {
            return with_ends<Number>([=](double a) {
              const double middle = (0.985 + 0.015 * a) * std::exp(-t);
              const double spread = 0.025 * (1 - a) * std::exp(which == case_i ? t : -t);
              return std::pair(middle - spread, middle + spread);
            });
          }};
}

// y' = y, y(0) = (0.75, 1, 1.125). Under (ii) the cuts stop nesting at ln(3) / 2.
inline problem<> growth_problem(fz::differentiability which) {
  return {"growth", which, [](const number& y, number& dydt, double) { dydt = y; },
          [which](double t) {
            return with_ends([=](double a) {
              const double middle = (0.9375 + 0.0625 * a) * std::exp(t);
              const double spread = 0.1875 * (1 - a) * std::exp(which == case_i ? t : -t);
              return std::pair(middle - spread, middle + spread);
            });
          }};
}

// y' = 2t - 3y + 1, y(0) = (-1, 0, 1). Under (ii) its width fades, but never breaks down.
inline problem<> forced_problem(fz::differentiability which) {
  return {"forced", which,
          [](const number& y, number& dydt, double t) { dydt = 2 * t - 3 * y + 1; },
          [which](double t) {
            return symmetric<number>((1 + 6 * t - std::exp(-3 * t)) / 9,
                                     std::exp(which == case_i ? 3 * t : -3 * t));
          }};
}

// y' = y^2, y(0) = (1, 2, 3). The upper end blows up at 1/3.
inline problem<> blow_up_problem() {
  return {"blow-up", case_i, [](const number& y, number& dydt, double) { dydt = y * y; },
          [](double t) {
            return with_ends([=](double a) {
              return std::pair((1 + a) / (1 - (1 + a) * t), (3 - a) / (1 - (3 - a) * t));
            });
          }};
}

inline system_of<number> constant_rate(const number& rate) {
  return [rate](const number&, number& dydt, double) { dydt = rate; };
}

using pair_state = std::array<number, 2>;

inline void oscillator(const pair_state& x, pair_state& dxdt, double /*t*/) {
  dxdt[0] = x[1];
  dxdt[1] = -x[0];
}

// An epidemic under (i), with its state at t = 5 from DOP853 and Radau.
struct epidemic {
  using state = std::array<number, 3>;

  number b = number::triangular(0.45, 0.5, 0.55), g = number::triangular(0.09, 0.1, 0.11);
  state start{number::triangular(0.98, 0.99, 1), number::triangular(0.005, 0.01, 0.015), 0};

  void operator()(const state& x, state& dxdt, double /*t*/) const {
    const auto infections = b * x[0] * x[1];
    const auto recoveries = g * x[1];
    dxdt = {-infections, infections - recoveries, recoveries};
  }

  // The reference has 11 decimals.
  static double error_at_5(const state& x) {
    constexpr double reference[3][3][2] = {{{0.76619103507, 1.02084080644},
                                            {-0.05847864334, 0.23290342764},
                                            {-0.00409446271, 0.04263783690}},
                                           {{0.85067170581, 0.96967247088},
                                            {0.00534148215, 0.14145319644},
                                            {0.00537509775, 0.02748604697}},
                                           {{0.91717290029, 0.91717290029},
                                            {0.06754531197, 0.06754531197},
                                            {0.01528178774, 0.01528178774}}};
    double largest = 0;
    for (std::size_t row = 0; row < 3; ++row) {
      for (std::size_t k = 0; k < 3; ++k) {
        largest = std::max({largest, distance(x[k].lower(5 * row), reference[row][k][0]),
                            distance(x[k].upper(5 * row), reference[row][k][1])});
      }
    }
    return largest;
  }
};
