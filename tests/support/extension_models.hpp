#pragma once

#include <algorithm>
#include <array>
#include <boost/math/constants/constants.hpp>
#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <cstddef>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <tuple>
#include <vector>

// Models for the extension principle, each with some of its cuts. Those without a closed form come
// from sampling and pattern search on dopri5 trajectories at 1e-11, where two seeds agree to 2e-8
// of the width.
namespace models {

using number = odeint_fuzzy::fuzzy_number<double, 11>;
constexpr double pi = boost::math::double_constants::pi;

inline number triangle(double a, double b, double c) {
  return number::triangular(a, b, c);
}
inline number about(double peak, double radius) {
  return triangle(peak - radius, peak, peak + radius);
}
inline number within(double peak, double share) {
  return about(peak, share * peak);
}

// Of the support and the 0.5-cut at half time, and of the support at the end.
using known_cuts = std::array<std::array<double, 2>, 3>;

template <class System, std::size_t N, std::size_t Parameters>
struct model {
  const char* name;
  // Called as system(x, dxdt, t, p), with the parameters in an array.
  System system;
  std::array<number, N> start;
  std::array<number, Parameters> parameters;
  double end;
  std::size_t component;
  known_cuts cuts;
  // That a sampler would take with the classical Runge-Kutta method.
  std::size_t steps = 400;
  double tolerance = 1e-5;

  // The worst distance from the known cuts, over the support's width.
  template <class Cut>
  double error(Cut cut_at) const {
    const std::array found{cut_at(25, 0), cut_at(25, 5), cut_at(50, 0)};
    double worst = 0;
    for (std::size_t n = 0; n < 3; ++n) {
      const auto& support = cuts[n == 2 ? 2 : 0];
      for (const std::size_t side : {0U, 1U}) {
        worst =
            std::max(worst, std::abs(found[n][side] - cuts[n][side]) / (support[1] - support[0]));
      }
    }
    return worst;
  }

  // Runs the extension stepper with 50 outputs.
  double solve() const {
    using state = std::array<number, N>;
    std::vector<number> outputs;
    state x = start;
    boost::numeric::odeint::integrate_n_steps(
        odeint_fuzzy::extension_stepper<state>(), odeint_fuzzy::generic_system(system, parameters),
        x, 0.0, end / 50, 50, [&](const state& y, double) { outputs.push_back(y[component]); });
    return error([&](std::size_t n, std::size_t j) {
      return std::array{outputs[n].lower(j), outputs[n].upper(j)};
    });
  }
};

template <std::size_t N, std::size_t Parameters, class System, class... Rest>
model<System, N, Parameters> make(const char* name, System system,
                                  const std::array<number, N>& start,
                                  const std::array<number, Parameters>& parameters, double end,
                                  std::size_t component, const known_cuts& cuts, Rest... rest) {
  return {name, system, start, parameters, end, component, cuts, rest...};
}

inline const auto sir = [](const auto& x, auto& dxdt, double, const auto& p) {
  dxdt[0] = -p[0] * x[0] * x[1];
  dxdt[1] = p[0] * x[0] * x[1] - p[1] * x[1];
};

inline auto epidemic() {
  return make<2, 2>("epidemic", sir, {0.999, triangle(5e-4, 1e-3, 2e-3)},
                    {triangle(0.2, 0.3, 0.4), triangle(0.08, 0.1, 0.14)}, 200, 1,
                    {{{0.000166002788, 0.0781340796},
                      {0.000809641453, 0.0162940143},
                      {2.25652108e-09, 0.0017680783}}});
}

inline auto threshold() {
  return make<2, 2>("threshold", sir, {1, triangle(1e-6, 1e-5, 1e-4)},
                    {triangle(0.1, 0.3, 0.6), triangle(0.07, 0.1, 0.2)}, 200, 1,
                    {{{4.53995212e-11, 0.313959297},
                      {0.000222485589, 0.232261984},
                      {2.06111446e-15, 0.151101983}}});
}

inline auto seir() {
  const auto system = [](const auto& x, auto& dxdt, double, const auto& p) {
    dxdt[0] = -p[0] * x[0] * x[2];
    dxdt[1] = p[0] * x[0] * x[2] - p[1] * x[1];
    dxdt[2] = p[1] * x[1] - p[2] * x[2];
  };
  return make<3, 3>("SEIR", system, {1, 0, triangle(5e-5, 1e-4, 2e-4)},
                    {triangle(0.3, 0.4, 0.5), triangle(0.15, 0.2, 0.3), triangle(0.08, 0.1, 0.14)},
                    200, 2,
                    {{{0.00348675749, 0.260625362},
                      {0.0162131954, 0.190615031},
                      {3.71049826e-08, 0.0131135269}}});
}

inline auto predators() {
  const auto system = [](const auto& x, auto& dxdt, double, const auto& p) {
    dxdt[0] = p[0] * x[0] - p[1] * x[0] * x[1];
    dxdt[1] = p[2] * x[0] * x[1] - p[3] * x[1];
  };
  return make<2, 4>(
      "predators", system, {within(10, 0.1), within(5, 0.1)},
      {within(1.1, 0.1), within(0.4, 0.1), within(0.1, 0.1), within(0.4, 0.1)}, 40, 0,
      {{{0.134423158, 18.2168489}, {1.42107521, 15.4674172}, {0.135788946, 18.3488957}}});
}

inline auto pitchfork() {
  const auto system = [](const auto& x, auto& dxdt, double, const auto& p) {
    dxdt[0] = p[0] * x[0] - x[0] * x[0] * x[0];
    dxdt[1] = x[0] * x[0] - x[1];
  };
  return make<2, 1>(
      "pitchfork", system, {triangle(-0.5, 0.1, 0.6), 0}, {within(1, 0.2)}, 20, 0,
      {{{-1.09544511, 1.09544511}, {-1.04880884, 1.04880885}, {-1.09544512, 1.09544512}}});
}

inline auto van_der_pol() {
  const auto system = [](const auto& x, auto& dxdt, double, const auto& p) {
    dxdt[0] = x[1];
    dxdt[1] = p[0] * (1 - x[0] * x[0]) * x[1] - x[0];
  };
  return make<2, 1>(
      "van der Pol", system, {2, 0}, {within(5, 0.1)}, 30, 0,
      {{{1.00800635, 1.62860572}, {1.26274551, 1.53653493}, {-2.02098125, 0.531276702}}}, 1500U);
}

inline auto laub_loomis() {
  const auto system = [](const auto& x, auto& dxdt, double, const auto&) {
    dxdt = {1.4 * x[2] - 0.9 * x[0],       2.5 * x[4] - 1.5 * x[1],  0.6 * x[6] - 0.8 * x[1] * x[2],
            2 - 1.3 * x[2] * x[3],         0.7 * x[0] - x[3] * x[4], 0.3 * x[0] - 3.1 * x[5],
            1.8 * x[5] - 1.5 * x[1] * x[6]};
  };
  std::array<number, 7> start{1.2, 1.05, 1.5, 2.4, 1, 0.1, 0.45};
  for (number& u : start) {
    u += about(0, 0.1);
  }
  return make<7, 1>(
      "Laub-Loomis", system, start, {}, 20, 3,
      {{{2.40427425, 2.50006665}, {2.42358128, 2.47059342}, {2.67200134, 2.69750627}}});
}

inline auto chain() {
  const auto system = [](const auto& x, auto& dxdt, double, const auto& k) {
    dxdt[0] = -k[0] * x[0];
    for (std::size_t i = 1; i < 15; ++i) {
      dxdt[i] = k[i - 1] * x[i - 1] - k[i] * x[i];
    }
    dxdt[15] = k[14] * x[14];
  };
  std::array<number, 15> rates;
  for (std::size_t i = 0; i < rates.size(); ++i) {
    rates[i] = within(1 + static_cast<double>(i) / 10, 0.2);
  }
  return make<16, 15>(
      "chain", system, {1}, rates, 8, 10,
      {{{0.00709788597, 0.0643992007}, {0.0142947633, 0.0421153054}, {0.0501126142, 0.10235389}}},
      100U);
}

inline auto saturation() {
  const auto system = [](const auto& x, auto& dxdt, double, const auto& p) {
    using std::max, std::min;
    dxdt[0] = x[1];
    dxdt[1] = max(-1., min(1., -p[0] * x[0] - p[1] * x[1]));
  };
  return make<2, 2>(
      "saturation", system, {within(3, 0.3), 0}, {within(2, 0.3), within(1, 0.3)}, 10, 0,
      {{{-2.57975679, 0.0900830463}, {-1.76891866, -0.0783530412}, {-0.45754593, 1.2175018}}},
      1000U, 1e-3);
}

inline auto heat() {
  const auto system = [](const auto& u, auto& dudt, double, const auto&) {
    dudt[0] = u[1] - 2 * u[0];
    for (std::size_t i = 1; i < 49; ++i) {
      dudt[i] = u[i - 1] - 2 * u[i] + u[i + 1];
    }
    dudt[49] = u[48] - 2 * u[49];
  };
  std::array<number, 50> start;
  for (std::size_t i = 0; i < start.size(); ++i) {
    start[i] = within(std::sin(static_cast<double>(i + 1) * pi / 51), 0.1);
  }
  const auto cut = [](double t, double share) {
    const double peak = std::sin(20 * pi / 51) * std::exp(-(2 - 2 * std::cos(pi / 51)) * t);
    return std::array{(1 - share) * peak, (1 + share) * peak};
  };
  return make<50, 1>("heat", system, start, {}, 50, 19,
                     {cut(25, 0.1), cut(25, 0.05), cut(50, 0.1)});
}

inline auto ring() {
  const auto system = [](const auto& u, auto& dudt, double, const auto& p) {
    dudt[0] = p[0] * (u[23] - u[0]);
    for (std::size_t i = 1; i < 24; ++i) {
      dudt[i] = p[0] * (u[i - 1] - u[i]);
    }
  };
  const auto wave = [](std::size_t i, double ct) {
    return 1 + 0.5 * std::exp(-ct * (1 - std::cos(pi / 4))) *
                   std::cos(static_cast<double>(i) * pi / 4 - ct * std::sin(pi / 4));
  };
  std::array<number, 24> start;
  for (std::size_t i = 0; i < start.size(); ++i) {
    start[i] = within(wave(i, 0), 0.1);
  }
  const auto cut = [&](double t, double share) {
    std::array range{HUGE_VAL, -HUGE_VAL};
    for (int n = -5000; n <= 5000; ++n) {
      const double u = wave(3, (1 + 3 * share * n / 5000) * t);
      range = {std::min(range[0], (1 - share) * u), std::max(range[1], (1 + share) * u)};
    }
    return range;
  };
  return make<24, 1>("ring", system, start, {within(1, 0.3)}, 8, 3,
                     {cut(4, 0.1), cut(4, 0.05), cut(8, 0.1)}, 100U);
}

template <class Visitor>
void for_each(Visitor visit) {
  std::apply([&](const auto&... each) { (visit(each), ...); },
             std::tuple(epidemic(), threshold(), seir(), predators(), pitchfork(), van_der_pol(),
                        laub_loomis(), chain(), saturation(), heat(), ring()));
}

} // namespace models
