// The ways in which people write a model, each under every reading.

#include <numeric>
#include <odeint_fuzzy/observer/svg.hpp>

#include "support/every_reading.hpp"

namespace {

ODEINT_FUZZY_STRUCT(body, gut, blood);
ODEINT_FUZZY_STRUCT(patient, absorption, T);

template <class T>
struct own_pair {
  T second, first;
  static constexpr std::tuple fuzzy_members{&own_pair::first, &own_pair::second};
};

struct fixed_pair {
  number first, second;
  static constexpr std::tuple fuzzy_members{&fixed_pair::first, &fixed_pair::second};
};

struct settings {
  double rate;
  std::string label;
};

template <class T>
T total(const std::vector<T>& values) {
  return std::accumulate(values.begin() + 1, values.end(), values.front());
}

const number rate = number::triangular(0.9, 1, 1.2);
const auto tablet = [](const auto& x, auto& dxdt, const auto&, const auto& p) {
  dxdt.gut = -p.absorption * x.gut;
  dxdt.blood = p.absorption * x.gut - p.T * x.blood;
};

} // namespace

TEST_CASE("a struct as the state and as the parameters") {
  const double blood = 100 / 0.75 * (std::exp(-0.25) - std::exp(-1));
  check_every_reading(
      fz::generic_system(tablet, patient<number>{rate, 0.25}), body<number>{100, 0},
      [](const auto& x) { return x.blood; }, blood);
  body<double> x{100, 0};
  ode::integrate_adaptive(fz::adaptive_adams_glm<body<double>>(1e-10, 1e-10),
                          fz::generic_system(tablet, patient<double>{1, 0.25}), x, 0.0, 1.0, 0.1);
  CHECK_THAT(x.blood, near(blood, 1e-6));
}

TEST_CASE("a template of one's own, a vector for a helper, a crisp struct and a choice on t") {
  const fz::generic_system model(
      [](const auto& x, auto& dxdt, const auto& t, const auto& parts, const settings& crisp,
         const auto& p) {
        dxdt.first = t < 0.5 ? t : 0.5;
        dxdt.second = -crisp.rate * total(parts) * p.first * x.second + x.first * 0;
      },
      std::vector<number>(20, rate / 20), settings{2, "twice"}, own_pair<number>{0, 1});
  check_every_reading(
      model, own_pair<number>{1, 0}, [](const auto& x) { return x.first + x.second; },
      0.375 + std::exp(-2));

  const fz::generic_system on_slices([](const auto& y, auto& dydt, const auto&, const auto& parts,
                                        const auto& p) { dydt = p.T * total(parts) * y; },
                                     std::vector{rate, rate}, patient<number>{0, 0.5});
  number y = 1;
  ode::integrate_n_steps(fz::adams_glm<4, number>(), on_slices, y, 0.0, 0.001, 1000);
  CHECK(distance(y, exp(rate)) < 1e-10);
}

TEST_CASE("trajectories and proofs also read a struct by the numbers of its components") {
  const fz::generic_system model([](const auto& x, auto& dxdt, const auto&) {
    dxdt = {x[1], x.back() * 0 * static_cast<double>(x.size())};
  });
  const auto check = [&](auto x) {
    x.second = rate;
    auto y = x;
    fz::extension_stepper<decltype(x)>().do_step(model, x, 0.0, 2.0);
    fz::enclosure_stepper<decltype(x)>().do_step(model, y, 0.0, 2.0);
    CHECK(std::max(distance(x.first, 2 * rate), distance(y.first, 2 * rate)) < 1e-6);
  };
  check(own_pair<number>());
  check(fixed_pair());
}

TEST_CASE("a struct's names show in results and errors, unless others are given") {
  const fz::generic_system model(tablet, patient<number>{rate, 0.25});
  std::ostringstream csv;
  std::ostringstream svg;
  const fz::cut_table table(fz::table_options{{1}, {0}});
  const fz::cut_table renamed(fz::table_options{{1}, {0}, {"a", "plasma"}});
  const fz::svg_plot plot;
  fz::extension_stepper<body<number>> stepper;
  body<number> x{100, 0};
  ode::integrate_n_steps(std::ref(stepper), model, x, 0.0, 0.5, 2,
                         fz::observe_all(fz::csv_writer(csv), table, renamed, plot));
  plot.write(svg);
  CHECK_THAT(csv.str(), mentions("\n1,\"blood\",0,"));
  CHECK_THAT(svg.str(), mentions(">blood<"));
  CHECK_THAT(text_of(table), mentions("blood"));
  CHECK_THAT(text_of(renamed), mentions("plasma"));

  const auto worst = stepper.witness(0).upper;
  CHECK(text_of(worst) == "gut = 100, blood = 0, absorption = 0.9, T = 0.25");
  CHECK(worst["absorption"] == 0.9);
  CHECK_THROWS_WITH(worst["dose"], mentions("no input is called dose"));
  const auto& [start, parameters] = worst;
  CHECK(start.size() + parameters.size() == 4);

  std::vector<body<number>> two(2);
  two[1].blood = not_a_number;
  CHECK_THROWS_WITH(
      (fz::adams_glm<2, decltype(two)>().do_step([](const auto&, auto&, double) {}, two, 0.0, 0.1)),
      mentions("component 3 (x[1].blood)"));
  x = {100, 0};
  CHECK_THROWS_WITH((fz::adams_glm<2, body<number>>{case_ii}.do_step(model, x, 0.0, 0.1)),
                    mentions("(blood) stops being"));
}

TEST_CASE("a measured series serves every reading, and checks its data") {
  const auto ramp = fz::time_series::linear({0.25, 0.5, 0.5, 0.75}, {1, 3, 5, 6});
  const auto stairs = fz::time_series::steps(std::vector{0.1, 0.6}, std::array{2, 4});
  CHECK((ramp(0) == 1 && ramp(0.375) == 2 && ramp(0.5) == 5 && ramp(9.0F) == 6));
  CHECK(std::isnan(ramp(not_a_number)));
  CHECK((stairs(0.0) == 2 && stairs(0.59) == 2 && stairs(0.6) == 4));
  const fz::generic_system model([=](const auto&, auto& dydt, const auto& t, const auto& k,
                                     const auto& other) { dydt = k * (ramp(t) + other(t)); },
                                 rate, stairs);
  check_every_reading(
      fz::with_events(model, fz::at_times(ramp.times()), fz::at_times(stairs.times())), number(0),
      [](const number& y) { return y; }, 3.625 + 2.8);

  CHECK_THROWS_WITH(fz::time_series::linear({0, 2, 1}, {1, 2, 3}), mentions("1 follows 2"));
  CHECK_THROWS_WITH(fz::time_series::steps({0, 1}, {1}), mentions("2 times and 1 values"));
  CHECK_THROWS_WITH(fz::time_series::steps({0, 1}, {1, not_a_number}), mentions("number 1 is nan"));
  CHECK_THROWS_WITH(fz::at_times({not_a_number}), mentions("must be finite"));
}
