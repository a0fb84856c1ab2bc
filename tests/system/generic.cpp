#include "support/problems.hpp"
#include "support/random_models.hpp"

namespace {

using way = fz::detail::race::way;

struct pinned_to {
  explicit pinned_to(way chosen) { fz::detail::race::pinned = chosen; }
  pinned_to(const pinned_to&) = delete;
  pinned_to& operator=(const pinned_to&) = delete;
  ~pinned_to() { fz::detail::race::pinned = way::fastest; }
};

template <class State>
struct outcome {
  State x;
  std::string error;
  std::vector<fz::switch_event> switches;
};

template <class Stepper, class System, class State>
outcome<State> run(Stepper stepper, const System& f, const State& start, bool is_observed) {
  outcome<State> result{start, "", {}};
  stepper.on_switch([&](const fz::switch_event& event) { result.switches.push_back(event); });
  const std::function<void(State&, double)> dose = [](State& x, double t) {
    x[1] += t == 1 ? 0.25 : 0;
  };
  try {
    if (is_observed) {
      ode::integrate_n_steps(std::ref(stepper), f, result.x, 0.0, 1.0 / 128, 256, dose);
    } else {
      ode::integrate_adaptive(std::ref(stepper), f, result.x, 0.0, 2.0, 1.0 / 128);
    }
  } catch (const std::exception& error) {
    result.error = error.what();
  }
  return result;
}

// What a message says before its first value.
std::string cause_of(const std::string& text) {
  return text.substr(0, (std::min)(text.find(" = "), text.find('[')));
}

template <class Stepper, class... Grid>
void check_random_models(double rounding, const Grid&... grids) {
  using state = typename Stepper::state_type;
  using fuzzy = typename state::value_type;
  using real = typename fuzzy::value_type;
  const std::vector<typename fuzzy::grid_type> choices{typename fuzzy::grid_type(), grids...};
  std::mt19937 random(11);
  std::uniform_real_distribution<real> unit;
  std::size_t errors = 0;
  std::size_t switches = 0;
  for (std::size_t trial = 0; trial < 60; ++trial) {
    const auto draw = [&] {
      const real peak = 2 * unit(random) - 1;
      const real left = peak - unit(random) / 2;
      return fuzzy::triangular(left, peak, peak + unit(random) / 2,
                               choices[trial % choices.size()]);
    };
    const random_model model(random, false);
    const state start{draw(), draw(), draw()};
    const std::vector<fuzzy> p{draw(), trial % 4 == 0 ? fuzzy(0.5) : draw()};
    const std::array<fz::case_list, 3> cases{case_i, case_ii, {case_i, case_ii, case_ii}};
    Stepper stepper{cases[trial % 3], trial % 5 < 2 ? fz::on_breakdown::raise : switch_over};
    if (trial % 7 == 0) {
      stepper.switch_by([](const state&, double t) { return std::cos(3 * t); });
    }
    const system_of<state> plain = fz::with_parameters(model, p);
    const auto expected = run(stepper, plain, start, trial % 2 == 0);
    const auto found = run(stepper, fz::generic_system(model, p), start, trial % 2 == 0);
    CAPTURE(trial, expected.error, found.error);
    CHECK(cause_of(found.error) == cause_of(expected.error));
    REQUIRE(found.switches.size() == expected.switches.size());
    for (std::size_t n = 0; n < found.switches.size(); ++n) {
      CHECK_THAT(found.switches[n].time, near(expected.switches[n].time, rounding));
    }
    for (std::size_t k = 0; k < 3; ++k) {
      CHECK(distance(found.x[k], expected.x[k]) <= rounding);
    }
    // A clock decides between slices and whole numbers, and must not show.
    for (const way each : {way::slices, way::whole}) {
      const pinned_to pin(each);
      CHECK(run(stepper, fz::generic_system(model, p), start, trial % 2 == 0).x == found.x);
    }
    errors += found.error.empty() ? 0 : 1;
    switches += found.switches.size();
  }
  CHECK((errors > 5 && errors < 40 && switches > 5));
}

using run_time_state = std::array<run_time_number, 3>;

} // namespace

TEST_CASE("a generic system gives what the plain one gives, errors and switches included") {
  check_random_models<fz::adams_glm<4, std::vector<number>>>(1e-13);
  check_random_models<fz::adams_glm<3, run_time_state>>(1e-13, fz::alpha_grid(2), fz::alpha_grid(4),
                                                        fz::alpha_grid(41));
  check_random_models<fz::adams_pece_glm<2, std::array<fz::fuzzy_number<float, 21>, 3>>>(1e-5);
  check_random_models<fz::adaptive_adams_glm<run_time_state>>(1e-12, fz::alpha_grid(41));
}

TEST_CASE("the same model serves one number, triangles, odeint's steppers and crisp states") {
  const auto paper = [](const auto& y, auto& dydt, const auto& t, const auto& k, double rate) {
    using std::exp;
    dydt = -rate * y + exp(-t) * k;
  };
  const auto check = [&](auto stepper) {
    using fuzzy = typename decltype(stepper)::state_type;
    fuzzy y = fuzzy::triangular(-1, 0, 1);
    ode::integrate_n_steps(stepper, fz::generic_system(paper, y, 1.0), y, 0.0, 0.002, 1000);
    CHECK(distance(y, paper_problem<fuzzy>(case_i).exact(2)) < 1e-9);
  };
  check(fz::adams_glm<4, number>());
  check(fz::adams_glm<4, triangle>());
  check(ode::runge_kutta4<number>());

  double y = 1;
  ode::integrate_n_steps(fz::adams_glm<4, double>(), fz::generic_system(paper, 1.0, 1.0), y, 0.0,
                         0.002, 1000);
  CHECK_THAT(y, near(3 * std::exp(-2), 1e-9));
}

TEST_CASE("constants, unset derivatives, lift and image in a generic system") {
  using state = std::array<number, 4>;
  const auto f = [](const auto& x, auto& dxdt, double) {
    dxdt[0] = 1;
    dxdt[1] = fz::lift([](const auto& cut) { return exp(cut); }, x[3]);
    dxdt[2] = fz::image([](double v) { return v * (1 - v); }, x[3]);
  };
  const number u = number::triangular(0, 0.5, 1);
  state x{0, 0, 0, u};
  ode::integrate_n_steps(fz::adams_glm<2, state>(), fz::generic_system(f), x, 0.0, 0.01, 100);
  CHECK(distance(x[0], number(1)) < 1e-13);
  CHECK(distance(x[1], with_ends([](double a) {
                   return std::pair(std::exp(a / 2), std::exp(1 - a / 2));
                 })) < 1e-13);
  CHECK(distance(x[2], with_ends([](double a) { return std::pair(a / 2 * (1 - a / 2), 0.25); })) <
        1e-13);
  CHECK(x[3] == u);
}

TEST_CASE("image costs no restart, and a copy of a parameter can be changed") {
  const auto agree = [](auto f) {
    const std::vector<number> rates(2, number::triangular(1, 2, 3));
    number plain = number::triangular(0.1, 0.2, 0.3);
    number generic = plain;
    const fz::adams_glm<2, number> stepper;
    ode::integrate_n_steps(stepper, fz::with_parameters(f, rates), plain, 0.0, 1.0 / 64, 40);
    ode::integrate_n_steps(stepper, fz::generic_system(f, rates), generic, 0.0, 1.0 / 64, 40);
    CHECK(distance(plain, generic) < 1e-13);
  };
  agree([](const auto& x, auto& dxdt, double, const auto& k) {
    dxdt = k.back() * fz::image([](double v) { return v * (1 - v); }, x);
  });
  agree([](const auto&, auto& dxdt, double, const auto& k) {
    auto own = k;
    own[0] *= 2;
    dxdt = std::accumulate(std::as_const(own).begin(), std::as_const(own).end(), k.at(1));
  });
}

TEST_CASE("a pinned race keeps to its way") {
  // It counts, which a generic system may not do in earnest.
  static std::size_t on_whole = 0;
  const auto f = [](const auto& y, auto& dydt, double) {
    on_whole += std::is_same_v<decltype(y), const number&> ? 1 : 0;
    dydt = -y;
  };
  const auto calls_on_whole = [&](way chosen) {
    const pinned_to pin(chosen);
    number y = number::triangular(1, 2, 3);
    on_whole = 0;
    ode::integrate_n_steps(fz::adams_glm<2, number>(), fz::generic_system(f), y, 0.0, 1e-3, 1000);
    return on_whole;
  };
  CHECK(calls_on_whole(way::whole) >= 1000);
  CHECK(calls_on_whole(way::slices) < 20);
}

TEST_CASE("a run goes on alike after an exception, on slices and on whole numbers") {
  static bool is_armed = false;
  const auto f = [](const auto& y, auto& dydt, double t) {
    if (is_armed && t > 0.3) {
      throw std::range_error("once");
    }
    dydt = -y;
  };
  const auto result_on = [&](way chosen) {
    const pinned_to pin(chosen);
    fz::adams_glm<4, number> stepper;
    number y = number::triangular(1, 2, 3);
    is_armed = true;
    CHECK_THROWS_AS(
        ode::integrate_n_steps(std::ref(stepper), fz::generic_system(f), y, 0.0, 1.0 / 64, 64),
        std::range_error);
    is_armed = false;
    ode::integrate_n_steps(std::ref(stepper), fz::generic_system(f), y, 20.0 / 64, 1.0 / 64, 44);
    return y;
  };
  CHECK(result_on(way::slices) == result_on(way::whole));
}

TEST_CASE("every driver takes the steps of a plain loop, whoever looks on") {
  using state = std::array<number, 2>;
  const auto f = [](const auto& x, auto& dxdt, double t, const auto& k) {
    dxdt = {-k * x[0], x[0] * std::cos(t)};
  };
  const fz::generic_system system(f, number::triangular(0.1, 0.2, 0.3));
  const state start{number::triangular(1, 2, 3), number::triangular(-9, 0, 9)};
  const std::vector<double> times{0, 0.1, 0.1, 0.105, 0.83, 1.5, 1.501};
  const double dt = 0.01;
  const auto dose = [](state& x, double t) { x[0] += t == 0.83 ? 1 : 0; };
  const pinned_to pin(GENERATE(way::slices, way::whole));
  const fz::adams_glm<4, state> made{GENERATE(case_i, case_ii)};

  std::vector<state> expected;
  auto stepper = made;
  state x = start;
  std::size_t steps = 0;
  for (std::size_t n = 0; n < times.size(); ++n) {
    for (double t = times[n > 0 ? n - 1 : 0]; times[n] - t > 3e-16; ++steps) {
      const double h = t + dt > times[n] ? times[n] - t : dt;
      stepper.do_step(system, x, t, h);
      t += h;
    }
    dose(x, times[n]);
    expected.push_back(x);
  }
  std::vector<state> found;
  const auto observer = [&](state& y, double t) {
    dose(y, t);
    found.push_back(y);
  };
  CHECK(ode::integrate_times(made, system, x = start, times, dt, observer) == steps);
  CHECK(found == expected);

  // A checker that stops the run leaves x at the step that it counted.
  CHECK_THROWS_AS(ode::integrate_times(made, system, x = start, std::array{0.0, 1.0}, 1.0 / 64,
                                       ode::null_observer(), ode::max_step_checker(30)),
                  ode::no_progress_error);
  state y = start;
  ode::integrate_n_steps(made, system, y, 0.0, 1.0 / 64, 31);
  CHECK(x == y);
}

TEST_CASE("an error in a later slice leaves x at the last good state") {
  using fine = fz::fuzzy_number<double, 41>;
  // Only the core's slice is ever near the pole: the other levels move away from it.
  const auto f = [](const auto& y, auto& dydt, double t, const auto& u) {
    dydt = 1 + 0 * y + 0 / (u - t);
  };
  fine pole = fine::triangular(100, 100, 100);
  const pinned_to pin(way::slices);
  for (int steps = 5; steps < 80; ++steps) {
    pole.set_ends(40, steps, steps);
    fine y = 0;
    const auto observe = [](const fine&, double) {};
    CHECK_THAT(error_of<std::domain_error>([&] {
                 ode::integrate_n_steps(fz::adams_glm<2, fine>(), fz::generic_system(f, pole), y,
                                        0.0, 1.0, 90, observe);
               }).what(),
               mentions("alpha = 1"));
    REQUIRE(y == fine(steps));
  }
}

TEST_CASE("a slice of pow or cbrt has the bits of the whole number, and cbrt keeps its order") {
  std::mt19937 random(7);
  std::uniform_real_distribution<float> unit(0.5F, 4);
  const auto check = [&](auto u, auto f) {
    const auto whole = f(u);
    const auto core = f(fz::detail::slice_at(u, 16)).value;
    REQUIRE((core.lower(0) == whole.lower(8) && core.upper(0) == whole.upper(8)));
    REQUIRE(is_fuzzy_number(whole, 0));
  };
  using nine = fz::fuzzy_number<double, 9>;
  using single = fz::fuzzy_number<float, 9>;
  const nine exponent = nine::triangular(1.5, 2, 2.5);
  for (int trial = 0; trial < 20'000; ++trial) {
    const float x = unit(random);
    check(nine::triangular(0.4, x / 1.1, 4), [&](const auto& u) {
      if constexpr (std::is_same_v<decltype(u), const nine&>) {
        return pow(u, exponent) - 1;
      } else {
        return pow(u, fz::detail::slice_at(exponent, 16)) - 1;
      }
    });
    const single narrow = single::triangular(x * (1 - 1e-6F), x, x * (1 + 1e-6F));
    check(narrow, [](const auto& u) { return cbrt(u); });
    REQUIRE(is_fuzzy_number(cbrt(fz::detail::slice_at(narrow, 0)).value, 0));
  }
}
