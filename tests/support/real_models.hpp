#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <tuple>
#include <vector>

#include "event_models.hpp"

// Models of the size that people use, after the sources named, with ranges and doses of our own.
// Each input is triangular, its nominal value within `spread`. The state starts at zero, `begin`
// sets it, and `dose` is given `doses` times at even spacing.
//
// `cuts` are those of component `shown`: the support and the 0.5-cut at 5/12 of the run, and the
// supports at 3/4 and at the end. Differential evolution on another integrator found trajectories
// that attain them. Where `reach` is 1e-2, the true ends may lie further out.
namespace real_models {

namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>;
using known_cuts = std::array<std::array<double, 2>, 4>;
using std::exp, std::max, std::min;

struct plain_model {
  static constexpr int doses = 1;
  static constexpr bool is_stiff = false;
  static constexpr double reach = 1e-4;

  template <class X, class P>
  static void begin(X& /*x*/, const P& /*p*/) {}
  template <class X, class P>
  static void dose(X& /*x*/, const P& /*p*/) {}
};

// Target-mediated drug disposition, with a daily injection: the free receptor.
struct receptor : plain_model {
  static constexpr const char* name = "receptor";
  static constexpr std::size_t components = 5, shown = 3;
  static constexpr int doses = 4;
  static constexpr double end = 96, spread = 0.4;
  static constexpr std::array nominal{.064, .123, .032, .142, .106, 64.31, .079, 2., .101, 10.1};
  static constexpr known_cuts cuts{{{0.047416801, 17.840167},
                                    {0.24693708, 4.6991592},
                                    {0.054369468, 33.054287},
                                    {0.052308848, 33.036231}}};

  template <class X, class P>
  void operator()(const X& x, X& dxdt, double /*t*/, const P& p) const {
    const auto& [depot, plasma, tissue, free, bound] = x;
    const auto& [outward, inward, volume, uptake, clearance, baseline, turnover, internal, on,
                 off] = p;
    const auto binding = on * plasma * free - off * bound;
    dxdt = {-uptake * depot,
            (uptake * depot + inward * tissue) / volume - (clearance + outward) * plasma - binding,
            outward * plasma * volume - inward * tissue, turnover * (baseline - free) - binding,
            binding - internal * bound};
  }
  template <class X, class P>
  static void begin(X& x, const P& p) {
    x[shown] = p[5];
  }
  template <class X, class P>
  static void dose(X& x, const P& /*p*/) {
    x[0] += 30;
  }
};

// Glucose and insulin through three meals with boluses, after Hovorka et al. (2004): the glucose.
struct glucose : plain_model {
  static constexpr const char* name = "glucose";
  static constexpr std::size_t components = 10, shown = 0;
  static constexpr int doses = 3;
  static constexpr double end = 1440, spread = 0.25, basal = 6.68;
  enum input { k12, ka, sensitivity = 4, ke = 7, insulin_lag, meal_lag, vi, vg, f01, egp, meal };
  enum component { q1, q2, s1, s2, insulin, action, g1 = 8, g2 };
  static constexpr std::array nominal{.066, .006, .06, .03,  51.2e-4, 8.2e-4, 520e-4, .138,
                                      55.,  40.,  8.4, 11.2, .679,    1.127,  333.};
  static constexpr known_cuts cuts{{{7.7635803, 400.7695},
                                    {25.492813, 217.17906},
                                    {7.7570655, 420.47097},
                                    {4.0117929, 354.7878}}};

  template <class X, class P>
  void operator()(const X& x, X& dxdt, double /*t*/, const P& p) const {
    const auto level = x[q1] / p[vg];
    const auto exchange = x[action] * x[q1] - p[k12] * x[q2];
    const auto absorbed = x[g2] / p[meal_lag];
    dxdt[q1] = absorbed + p[egp] * max(1. - x[action + 2], 0.) - p[f01] * min(level / 4.5, 1.) -
               .003 * max(level - 9., 0.) * p[vg] - exchange;
    dxdt[q2] = exchange - x[action + 1] * x[q2];
    dxdt[s1] = basal - x[s1] / p[insulin_lag];
    dxdt[s2] = (x[s1] - x[s2]) / p[insulin_lag];
    dxdt[insulin] = x[s2] / p[insulin_lag] / p[vi] - p[ke] * x[insulin];
    for (std::size_t i = 0; i < 3; ++i) {
      dxdt[action + i] = p[ka + i] * (p[sensitivity + i] * x[insulin] - x[action + i]);
    }
    dxdt[g1] = -x[g1] / p[meal_lag];
    dxdt[g2] = -dxdt[g1] - absorbed;
  }
  template <class X, class P>
  static void begin(X& x, const P& p) {
    x[s1] = x[s2] = basal * p[insulin_lag];
    x[insulin] = basal / p[vi] / p[ke];
    for (std::size_t i = 0; i < 3; ++i) {
      x[action + i] = p[sensitivity + i] * x[insulin];
    }
    x[q1] = 6 * p[vg];
    x[q2] = x[action] * x[q1] / (p[k12] + x[action + 1]);
  }
  template <class X, class P>
  static void dose(X& x, const P& p) {
    x[g1] += .8 * p[meal];
    x[s1] += 3000;
  }
};

// A tumour and the immune response, after Kuznetsov et al. (1994); bistable: the tumour.
struct tumour : plain_model {
  static constexpr const char* name = "tumour";
  static constexpr std::size_t components = 2, shown = 1;
  static constexpr double end = 100, spread = 0.2;
  static constexpr std::array nominal{.1181, 1.131, 20.19, .00311, .3743, 1.636, .002};
  static constexpr known_cuts cuts{{{1.3643464, 608.74879},
                                    {3.2920583, 13.368386},
                                    {2.7321621, 608.74879},
                                    {2.7685493, 608.74879}}};

  template <class X, class P>
  void operator()(const X& x, X& dxdt, double /*t*/, const P& p) const {
    const auto& [effectors, cells] = x;
    const auto& [sigma, rho, eta, mu, delta, alpha, beta] = p;
    dxdt = {sigma + effectors * (rho * cells / (eta + cells) - mu * cells - delta),
            cells * (alpha * (1. - beta * cells) - effectors)};
  }
  template <class X, class P>
  static void begin(X& x, const P& /*p*/) {
    x = {1, 50};
  }
};

// An oscillating MAPK cascade, after Kholodenko (2000): the last kinase.
struct cascade : plain_model {
  static constexpr const char* name = "cascade";
  static constexpr std::size_t components = 8, shown = 7;
  static constexpr double end = 4000, spread = 0.1, reach = 1e-2;
  // A rate and a Michaelis constant for each reaction, and then that of the feedback.
  static constexpr std::array nominal{2.5, 10.,  .25, 8.,   .025, 15., .025, 15., .75, 15., .75,
                                      15., .025, 15., .025, 15.,  .5,  15.,  .5,  15., 9.};
  static constexpr known_cuts cuts{{{14.948006, 296.59073},
                                    {23.480022, 97.123391},
                                    {13.43974, 297.59355},
                                    {11.778928, 297.70515}}};

  template <class X, class P>
  void operator()(const X& x, X& dxdt, double /*t*/, const P& p) const {
    const auto v = [&](std::size_t reaction, std::size_t substrate) {
      return p[2 * reaction] * x[substrate] / (p[2 * reaction + 1] + x[substrate]);
    };
    const std::array net{v(0, 0) / (1. + x[7] / p[20]) - v(1, 1), x[1] * v(2, 2) - v(5, 3),
                         x[1] * v(3, 3) - v(4, 4), x[4] * v(6, 5) - v(9, 6),
                         x[4] * v(7, 6) - v(8, 7)};
    dxdt = {-net[0], net[0], -net[1], net[1] - net[2], net[2], -net[3], net[3] - net[4], net[4]};
  }
  template <class X, class P>
  static void begin(X& x, const P& /*p*/) {
    x = {90, 10, 280, 10, 10, 280, 10, 10};
  }
};

// A tablet every 12 hours in a whole body, after Jones and Rowland-Yeo (2013): the venous blood.
struct whole_body : plain_model {
  static constexpr const char* name = "whole body";
  static constexpr std::size_t components = 17, shown = 13;
  static constexpr int doses = 4;
  static constexpr bool is_stiff = true;
  static constexpr double end = 48, spread = 0.3;
  // The first 13 inputs are the partition coefficients of the first 13 components.
  enum input { unbound = 13, blood_ratio, clearance, absorption, cardiac_output, weight, tablet };
  enum component { gut = 9, spleen, liver, lung, veins, arteries, lumen, exposure };
  static constexpr std::array nominal{.191, .374, .606, .583, .597, .622, .6,   .6,     .6,  .578,
                                      .591, .57,  .62,  .681, .98,  8.,   2.18, 108.33, 70., 100.};
  static constexpr known_cuts cuts{{{0.014829842, 8.7597065},
                                    {0.17548216, 3.3622765},
                                    {0.00072724163, 6.7847982},
                                    {0.00072724163, 7.0278886}}};

  template <class X, class P>
  void operator()(const X& x, X& dxdt, double /*t*/, const P& p) const {
    constexpr std::array volume{.213, .085629, .02,   .0047, .0044, .4,   .0371,
                                .01,  .099771, .0171, .0026, .021,  .0076};
    constexpr std::array flow{.05, .05,    .12,     .04,     .19,     .17,
                              .05, .01076, .103855, .146462, .017231, .215385};
    const auto q = 3.6 * p[cardiac_output];
    const auto per_kilogram = 1. / p[weight];
    const auto leaving = [&](std::size_t i) {
      return x[i] * (p[blood_ratio] * per_kilogram) / (volume[i] * p[i]);
    };
    const auto arterial = x[arteries] * per_kilogram / .0257;
    const auto venous = x[veins] * per_kilogram / .0514;
    auto returning = flow[liver] * leaving(liver);
    auto into_liver = .051692 * arterial - returning;
    for (std::size_t i = 0; i < liver; ++i) {
      const auto out = flow[i] * leaving(i);
      dxdt[i] = q * (flow[i] * arterial - out);
      (i < gut ? returning : into_liver) += out;
    }
    const auto pulmonary = leaving(lung);
    dxdt[lumen] = -p[absorption] * x[lumen];
    dxdt[gut] -= dxdt[lumen];
    dxdt[liver] = q * into_liver - 2.7 * p[unbound] * p[clearance] * x[liver];
    dxdt[lung] = q * (venous - pulmonary);
    dxdt[veins] = q * (returning - venous);
    dxdt[arteries] = q * (pulmonary - arterial);
    dxdt[exposure] = venous / p[blood_ratio];
  }
  template <class X, class P>
  static void dose(X& x, const P& p) {
    x[lumen] += p[tablet];
  }
};

// A lithium cell in an oven, after Hatchard et al. (2001); it may run away: its temperature.
struct battery : plain_model {
  static constexpr const char* name = "battery";
  static constexpr std::size_t components = 6, shown = 0;
  static constexpr bool is_stiff = true;
  static constexpr double end = 3600, spread = 0.15, reach = 1e-2, oven = 428.15;
  static constexpr std::array nominal{1.667e15,      2.5e13,  6.667e13, 5.14e25, 1.714e6 * 610,
                                      3.14e5 * 1300, 2.789e6, 7.17,     .8};
  static constexpr known_cuts cuts{{{416.38917, 850.13898},
                                    {424.39324, 445.62264},
                                    {433.44468, 690.89503},
                                    {428.67136, 584.76654}}};

  template <class X, class P>
  void operator()(const X& x, X& dxdt, double /*t*/, const P& p) const {
    const auto& [kelvin, film, anode, thickness, cathode, electrolyte] = x;
    const auto per_joule = -1. / (8.314 * kelvin);
    const auto arrhenius = exp(1.3508e5 * per_joule);
    const std::array r{p[0] * arrhenius * film, p[1] * arrhenius * exp(-thickness / .033) * anode,
                       p[2] * exp(1.396e5 * per_joule) * cathode * (1. - cathode),
                       p[3] * exp(2.74e5 * per_joule) * electrolyte};
    const auto squared = kelvin * kelvin;
    const auto heating =
        p[7] * (oven - kelvin) + 5.67e-8 * p[8] * (oven * oven * oven * oven - squared * squared);
    const auto released = 2.57e5 * 610 * r[0] + p[4] * r[1] + p[5] * r[2] + 1.55e5 * 406 * r[3];
    dxdt = {(released + 253. * heating) / p[6], -r[0], -r[1], r[1], r[2], -r[3]};
  }
  template <class X, class P>
  static void begin(X& x, const P& /*p*/) {
    x = {301.15, .15, .75, .033, .04, 1};
  }
};

// A firing axon, after Hodgkin and Huxley (1952): its voltage.
struct axon : plain_model {
  static constexpr const char* name = "axon";
  static constexpr std::size_t components = 4, shown = 0;
  static constexpr double end = 50, spread = 0.1, reach = 1e-2;
  static constexpr std::array nominal{120., 36., .3, 115., 12., 10.6, 1., 10.};
  static constexpr known_cuts cuts{{{-11.60845, 100.18642},
                                    {-10.710416, 88.003981},
                                    {-11.528991, 99.066627},
                                    {-11.673802, 105.29168}}};

  template <class X, class P>
  void operator()(const X& x, X& dxdt, double /*t*/, const P& p) const {
    const auto& [v, m, h, n] = x;
    const auto& [g_na, g_k, g_leak, e_na, e_k, e_leak, capacitance, current] = p;
    const auto opening = [](const auto& u) { return u / (exp(u / 10.) - 1.); };
    dxdt = {(current - g_na * m * m * m * h * (v - e_na) - g_k * n * n * n * n * (v + e_k) -
             g_leak * (v - e_leak)) /
                capacitance,
            .1 * opening(25. - v) * (1. - m) - 4. * exp(-v / 18.) * m,
            .07 * exp(-v / 20.) * (1. - h) - h / (exp((30. - v) / 10.) + 1.),
            .01 * opening(10. - v) * (1. - n) - .125 * exp(-v / 80.) * n};
  }
  template <class X, class P>
  static void begin(X& x, const P& /*p*/) {
    x = {0, .0529, .5961, .3177};
  }
};

using all = std::tuple<receptor, glucose, tumour, cascade, whole_body, battery, axon>;

template <class Model>
using state_of = std::array<number, Model::components>;

template <class Model, class Number = number>
auto system_of() {
  std::array<Number, Model::nominal.size()> inputs;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    inputs[i] = Model::nominal[i] * Number::triangular(1 - Model::spread, 1, 1 + Model::spread);
  }
  std::vector<double> times(Model::doses);
  for (std::size_t n = 0; n < times.size(); ++n) {
    times[n] = static_cast<double>(n) * Model::end / Model::doses;
  }
  return fz::with_events(fz::generic_system(Model(), inputs),
                         fz::at_times({0}, [](auto& x, const auto& p) { Model::begin(x, p); }),
                         fz::at_times(times, [](auto& x, const auto& p) { Model::dose(x, p); }));
}

template <class Model>
inline const auto shown =
    [](const auto& x, double /*t*/, const auto& /*p*/) { return x[Model::shown]; };

// How far the outputs fall short of the known cuts, and how far they pass them, in widths of the
// support. cut_at(share of the run, level) gives two ends.
template <class Model, class CutAt>
std::array<double, 2> shortfall_and_excess(CutAt cut_at) {
  const std::array found{cut_at(5. / 12, 0U), cut_at(5. / 12, 5U), cut_at(0.75, 0U),
                         cut_at(1., 0U)};
  std::array<double, 2> worst{};
  for (std::size_t n = 0; n < found.size(); ++n) {
    const auto& support = Model::cuts[n == 1 ? 0 : n];
    for (const double gap : {found[n][0] - Model::cuts[n][0], Model::cuts[n][1] - found[n][1]}) {
      worst = {max(worst[0], gap / (support[1] - support[0])),
               max(worst[1], -gap / (support[1] - support[0]))};
    }
  }
  return worst;
}

// Of outputs at even spacing, from the start on.
template <class Model>
std::array<double, 2> shortfall_and_excess_of(const std::vector<number>& outputs) {
  return shortfall_and_excess<Model>([&](double share, std::size_t j) {
    const number& u = outputs[static_cast<std::size_t>(
        std::lround(share * static_cast<double>(outputs.size() - 1)))];
    return std::array{u.lower(j), u.upper(j)};
  });
}

template <class Model, class... Others>
std::vector<number> observe(int outputs, const Others&... others) {
  std::vector<number> found;
  fz::extension_solution(system_of<Model>(), state_of<Model>(), 0, Model::end, others...)
      .observe(shown<Model>, Model::end / outputs,
               [&](const number& u, double) { found.push_back(u); });
  return found;
}

constexpr event_models::support runaway_time{1300.580, 3725.949};

// When the battery reaches 200 degrees Celsius.
template <class Model = battery>
auto time_to_runaway() {
  return fz::extension_solution(system_of<Model>(), state_of<Model>(), 0, 7200)
      .time_to([](const auto& x, double, const auto&) { return x[0] - 473.15; });
}

} // namespace real_models
