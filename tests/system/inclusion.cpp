#include "support/test.hpp"

namespace {

using cells = std::vector<number>;

number spread(double peak, double radius) {
  return number::triangular(peak - radius, peak, peak + radius);
}

template <template <class...> class Stepper>
void solve(const system_of<cells>& f, cells& x, double end, double tolerance) {
  ode::integrate_adaptive(Stepper<cells>(tolerance, tolerance), f, x, 0.0, end, 0.01);
}

// Each cell is pushed down by the one `reach` further on.
system_of<cells> chain(std::size_t reach, std::size_t* calls = nullptr) {
  return [=](const cells& x, cells& dxdt, double) {
    for (std::size_t k = 0; k < x.size(); ++k) {
      dxdt[k] = k + reach < x.size() ? -x[k] - 0.5 * x[k + reach] : -x[k];
    }
    if (calls != nullptr) {
      ++*calls;
    }
  };
}

} // namespace

TEST_CASE("a forcing that may vary in time gives the inclusion's exact cuts") {
  const auto forced = [](const auto& y, auto& dydt, double t, const auto& w) {
    dydt = -y + w * std::cos(t);
  };
  const auto exact = with_ends([](double alpha) {
    return std::pair(-(1 - alpha) * 0.813790114, (1 - alpha) * 0.813790114);
  });
  const fz::inclusion_system inclusion(fz::generic_system(forced, spread(0, 1)));
  number y = spread(0, 1);
  ode::integrate_adaptive(fz::adaptive_adams_glm<number>(1e-10, 1e-10), inclusion, y, 0.0, 10.0,
                          0.1);
  CHECK(distance(y, exact) < 1e-7);
  ode::integrate_const(fz::adams_glm<4, number>(), inclusion, y = spread(0, 1), 0.0, 10.0, 0.01);
  CHECK(distance(y, exact) < 1e-4);
  ode::integrate_const(ode::runge_kutta4<number>(), inclusion, y = spread(0, 1), 0.0, 10.0, 0.01);
  CHECK(distance(y, exact) < 1e-4);

  CHECK_THAT(error_of<std::invalid_argument>([&] {
               fz::adams_glm<4, number>{case_ii}.do_step(inclusion, y, 0.0, 0.1);
             }).what(),
             mentions("under (ii)"));
  CHECK_THAT(error_of<std::invalid_argument>([&] {
               fz::adams_glm<4, number>().do_step(inclusion, y, 0.0, -0.1);
             }).what(),
             mentions("negative"));
}

TEST_CASE("heat on 1,000 cells, with a band and the stiff stepper, keeps the width of its start") {
  constexpr std::size_t size = 1000;
  const system_of<cells> heat = [](const cells& u, cells& dudt, double) {
    for (std::size_t k = 0; k < size; ++k) {
      dudt[k] = (k > 0 ? u[k - 1] : 0) - 2 * u[k] + (k + 1 < size ? u[k + 1] : 0);
    }
  };
  const auto mode = [](std::size_t k, double t) {
    return spread(1, 0.1) * std::sin(pi * static_cast<double>(k + 1) / (size + 1)) *
           std::exp(-(2 - 2 * std::cos(pi / (size + 1))) * t);
  };
  cells u(size);
  for (std::size_t k = 0; k < size; ++k) {
    u[k] = mode(k, 0);
  }
  fz::adaptive_bdf_glm<cells> stepper(1e-8, 1e-8);
  stepper.set_bandwidth(1, 1);
  ode::integrate_adaptive(stepper, system_of<cells>(fz::inclusion_system(heat, 1)), u, 0.0, 1e4,
                          1.0);
  for (std::size_t k = 0; k < size; k += 37) {
    CHECK(distance(u[k], mode(k, 1e4)) < 1e-6);
  }
}

TEST_CASE("trajectories with parameters that switch at random stay inside the cuts") {
  using crisp = std::vector<double>;
  const auto competition = [](const auto& x, auto& dxdt, double t, const auto& p) {
    dxdt[0] = x[0] * (p[0] - x[0] - p[1] * x[1]);
    dxdt[1] = p[2] * sin(x[0] + t) - x[1] * p[0];
  };
  const std::array parameters{spread(1, 0.2), spread(0.3, 0.2), spread(0.5, 0.3)};
  const cells start{spread(0.5, 0.1), 0};
  std::vector<cells> cuts{start};
  for (int n = 0; n < 20; ++n) {
    cuts.push_back(cuts.back());
    const fz::inclusion_system inclusion(fz::with_parameters(competition, parameters));
    solve<fz::adaptive_adams_glm>(
        [&](const cells& x, cells& dxdt, double t) { inclusion(x, dxdt, t + n / 4.0); },
        cuts.back(), 0.25, 1e-9);
  }
  std::mt19937_64 random(3);
  double nearest = 1;
  for (std::size_t trial = 0; trial < 200; ++trial) {
    const std::size_t j = trial % 10;
    const auto draw = [&](const number& u) { return random() % 2 == 0 ? u.lower(j) : u.upper(j); };
    crisp x{draw(start[0]), 0};
    for (std::size_t n = 1; n < cuts.size(); ++n) {
      const std::array p{draw(parameters[0]), draw(parameters[1]), draw(parameters[2])};
      ode::integrate_n_steps(
          ode::runge_kutta4<crisp>(),
          [&](const crisp& y, crisp& dydt, double t) { competition(y, dydt, t, p); }, x,
          static_cast<double>(n - 1) / 4, 0.025, 10);
      for (std::size_t k = 0; k < 2; ++k) {
        nearest = std::min({nearest, x[k] - cuts[n][k].lower(j), cuts[n][k].upper(j) - x[k]});
      }
    }
  }
  CHECK(nearest > -1e-7);
  CHECK(nearest < 1e-3);
}

TEST_CASE("a band saves calls and changes nothing, and one too narrow is refused") {
  cells x(40);
  for (std::size_t k = 0; k < x.size(); ++k) {
    x[k] = spread(std::cos(k), 0.1);
  }
  std::size_t calls = 0;
  cells full = x;
  cells banded = x;
  fz::inclusion_system(chain(2, &calls))(x, full, 0.0);
  CHECK(std::exchange(calls, 0) == 80);
  fz::inclusion_system(chain(2, &calls), 2)(x, banded, 0.0);
  CHECK(calls == 7);
  CHECK(full == banded);

  const auto reach = GENERATE(as<std::size_t>(), 2, 4, 32, 38);
  CHECK_THAT(error_of<std::invalid_argument>([&] {
               solve<fz::adaptive_adams_glm>(fz::inclusion_system(chain(reach), 1), x, 1, 1e-6);
             }).what(),
             mentions("bandwidth 1 of inclusion_system is too narrow"));
}

TEST_CASE("a system may add to its derivatives, also under odeint's steppers") {
  const system_of<cells> f = [](const cells& x, cells& d, double) { d[0] -= 2 * x[0]; };
  cells x{spread(1, 0.5)};
  solve<fz::adaptive_adams_glm>(fz::inclusion_system(f), x, 1, 1e-10);
  CHECK(distance(x[0], std::exp(-2) * spread(1, 0.5)) < 1e-8);
  ode::integrate_n_steps(ode::runge_kutta4<cells>(), fz::endpoint_system(f, case_ii), x, 0.0, 0.01,
                         100);
  CHECK(distance(x[0], std::exp(-4) * spread(1, 0.5)) < 1e-8);
}

TEST_CASE("an end that runs out under a root stays at zero") {
  const system_of<cells> f = fz::inclusion_system(
      [](const cells& x, cells& d, double) { d[0] = spread(0.5, 0.5) - sqrt(x[0]); });
  const double tolerance = GENERATE(1e-4, 1e-6, 1e-10);
  for (const auto by : {solve<fz::adaptive_adams_glm>, solve<fz::adaptive_bdf_glm>}) {
    cells x{1};
    by(f, x, 4, tolerance);
    CHECK(x[0].lower(0) == 0);
    CHECK_THAT(x[0].upper(0), near(1, tolerance));
    CHECK_THAT(x[0].lower(1), near(0.05 * 0.05, 1e-7 + 10 * tolerance));
  }
}
