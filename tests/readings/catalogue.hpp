#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <tuple>
#include <type_traits>
#include <vector>

// Small models, each with something that has tripped a reading. All run from 0 to 4.
namespace catalogue {

using std::max, std::min, std::sqrt, std::sin;

ODEINT_FUZZY_STRUCT(rates, a, b, dose);
// Room for any model, and an idle component.
ODEINT_FUZZY_STRUCT(amounts, first, second, third, fourth);

inline const auto measured =
    odeint_fuzzy::time_series::linear({0.5, 1.2, 1.3, 3.1}, {0, 2, 0.5, 1});

// What a model has, and a reading may not take.
enum trait : unsigned { jump = 1, kink = 2, runs_out = 4, stiff = 8 };

struct facts {
  const char* name;
  unsigned traits;
  // The middles of the inputs. Parameters are fuzzy, and so is a first component that is not zero.
  std::vector<double> start, parameters;
  // Steps end at these, and the third parameter is added to the first component.
  std::vector<double> events = {};
};

template <class Equations>
struct entry {
  facts about;
  Equations equations;
};
template <class Equations>
entry(facts, Equations) -> entry<Equations>;

// clang-format off
#define EQUATIONS(...) [](const auto& x, auto& d, [[maybe_unused]] const auto& t, const auto& p) { __VA_ARGS__; }
inline const std::tuple models{
  entry{{"decay", 0, {10}, {0.5}}, EQUATIONS(d[0] = -p.a * x[0])},
  entry{{"doses", 0, {0, 0}, {1, 0.3, 5}, {0, 1, 2.3}}, EQUATIONS(d[0] = -p.a * x[0], d[1] = p.a * x[0] - p.b * x[1])},
  entry{{"a supply that starts", jump, {0}, {0.2}}, EQUATIONS(d[0] = (t >= 2 ? 50 : 0) - p.a * x[0])},
  entry{{"a pulse into a chain", jump, {0, 0}, {0.7}}, EQUATIONS(d[0] = (t / 24 > 0.05 && t < 2.6 ? 3 : 0) - p.a * x[0], d[1] = x[0] - x[1])},
  entry{{"an infusion", 0, {0}, {0.2}, {2.3, 2.35}}, EQUATIONS(d[0] = (t > 2.3 && t <= 2.35 ? 400 : 0) - p.a * x[0])},
  entry{{"a measured input", 0, {1}, {0.6}, measured.times()}, EQUATIONS(d[0] = measured(t) - p.a * x[0])},
  entry{{"a kink", kink, {0.5}, {1}}, EQUATIONS(d[0] = min(p.a * (3. - x[0]), 1.) - 0.1 * x[0])},
  entry{{"a kink in time", 0, {1}, {0.4}}, EQUATIONS(d[0] = abs(t - 1.5) - p.a * x[0])},
  entry{{"a substance that runs out", runs_out, {4}, {1.5}}, EQUATIONS(d[0] = -p.a * sqrt(x[0]))},
  entry{{"a trace species", 0, {2.5e19, 1000}, {2e-20}}, EQUATIONS(d[1] = -p.a * x[0] * x[1])},
  entry{{"a trace product", 0, {1, 0}, {3}}, EQUATIONS(d[0] = -0.1 * x[0], d[1] = 1e-20 * x[0] * (1.5 + sin(5 * t)) - 0.2 * p.a * x[1])},
  entry{{"a conserved sum", 0, {0.9, 0.1, 0}, {0.5, 0.2}}, EQUATIONS(d[0] -= p.a * x[0] * x[1], d[2] += p.b * x[1], d[1] -= d[0] + d[2])},
  entry{{"an oscillator", 0, {1, 0}, {1}}, EQUATIONS(d[0] = x[1], d[1] = -p.a * x[0])},
  entry{{"logistic growth", 0, {0.05}, {0.8}}, EQUATIONS(d[0] = p.a * x[0] * (1. - x[0]))},
  entry{{"a fast relaxation", stiff, {1, 0}, {0.5}}, EQUATIONS(d[0] = -p.a * x[0], d[1] = 200 * (x[0] - x[1]))},
};
#undef EQUATIONS
// clang-format on

constexpr std::size_t count = std::tuple_size_v<decltype(models)>;

template <class Use>
void with_model(std::size_t which, Use use) {
  std::apply([&](const auto&... each) { ((which-- == 0 ? use(each) : void()), ...); }, models);
}

inline facts facts_of(std::size_t which) {
  facts found{};
  with_model(which, [&](const auto& model) { found = model.about; });
  return found;
}

// A model as another user might write it. One type serves them all, which keeps the build quick.
struct variant {
  std::size_t which;
  // Of the components, and of the time.
  std::array<double, 3> units{1, 1, 1};
  double time_unit = 1, origin = 0;
  // If not zero, one more component stays at this.
  double idle = 0;
  std::size_t outputs = 4, size = facts_of(which).start.size();

  template <class X>
  static auto& component(X& x, std::size_t k) {
    if constexpr (odeint_fuzzy::detail::names_members<std::remove_const_t<X>>) {
      return *std::array{&x.first, &x.second, &x.third, &x.fourth}[k];
    } else {
      return x[k];
    }
  }

  template <class X, class Time, class P>
  void operator()(const X& x, X& dxdt, const Time& t, const P& p) const {
    std::array<std::decay_t<decltype(component(x, 0))>, 3> own{};
    decltype(own) slopes{};
    for (std::size_t k = 0; k < size; ++k) {
      own[k] = component(x, k) / units[k];
      slopes[k] = component(dxdt, k);
    }
    Time since = t;
    since -= origin;
    since /= time_unit;
    with_model(which, [&](const auto& model) { model.equations(own, slopes, since, p); });
    for (std::size_t k = 0; k < size; ++k) {
      component(dxdt, k) = slopes[k] * (units[k] / time_unit);
    }
  }
};

} // namespace catalogue
