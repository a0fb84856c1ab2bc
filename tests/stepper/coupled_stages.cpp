// Methods with a full matrix A.

#include "support/coupled_methods.hpp"
#include "support/problems.hpp"
#include "support/stiff_systems.hpp"

namespace {

using coupled_methods::gauss4, coupled_methods::lobatto_iiia4, coupled_methods::singular4;
using state = std::vector<run_time_number>;
using stiff::around;
using radau = fz::glm_stepper<fz::radau_iia3_method, state>;

// One step on y' = z y, by Padé's approximation of the exponential.
double pade(unsigned order, double z) {
  return order == 3 ? (1 + z / 3) / (1 - 2 * z / 3 + z * z / 6)
                    : (1 + z / 2 + z * z / 12) / (1 - z / 2 + z * z / 12);
}

} // namespace

TEMPLATE_TEST_CASE("coupled stages give their order, and their stability function at any rate", "",
                   fz::radau_iia3_method, gauss4, lobatto_iiia4, singular4) {
  using stepper = fz::glm_stepper<TestType, state>;
  for (const auto which : {case_i, case_ii}) {
    for (const auto& p :
         {paper_problem<run_time_number>(which), root_problem<run_time_number>(which)}) {
      const system_of<state> f = [&](const state& x, state& dxdt, double t) {
        p.system(x[0], dxdt[0], t);
      };
      const auto error = [&](std::size_t steps) {
        state x{p.exact(0)};
        ode::integrate_n_steps(stepper{which, keep_going}, f, x, 0.0,
                               1 / static_cast<double>(steps), steps);
        return distance(x[0], p.exact(1));
      };
      CAPTURE(which, p.name);
      CHECK_THAT(std::log2(error(8) / error(16)), near(TestType::order, 0.3));
    }
  }

  // The fuzzy component is slow, and the crisp one may be stiff.
  std::mt19937 random(1);
  for (int n = 0; n < 24; ++n) {
    const auto power_of_ten = [&](double low, double high) {
      return std::pow(10, std::uniform_real_distribution<>(low, high)(random));
    };
    const double z = -power_of_ten(-2, 5);
    const double h = power_of_ten(-6, 6) * (n % 3 == 0 ? -1 : 1);
    const double size = power_of_ten(-20, 20);
    CAPTURE(z, h, size);
    const system_of<state> f = [=](const state& x, state& dxdt, double) {
      dxdt = {z / h * x[0], 0.1 / h * x[1]};
    };
    state x{size, around(size, size / 10)};
    ode::integrate_n_steps(stepper{h > 0 ? case_i : case_ii}, f, x, 0.0, h, 3);
    CHECK_THAT(x[0].upper(0) / size, near(std::pow(pade(TestType::order, z), 3), 1e-9));
    CHECK_THAT(x[1].upper(0) / size, near(1.1 * std::pow(pade(TestType::order, 0.1), 3), 1e-9));
  }
}

TEST_CASE("Radau IIA follows a stiff relaxation under (ii), and refuses to damp it under (i)") {
  const system_of<state> f = [](const state& x, state& dxdt, double t) {
    dxdt[0] = -1000 * (x[0] - std::cos(t));
  };
  state x{around(1, 0.5)};
  ode::integrate_const(radau{case_ii}, f, x, 0.0, 2.0, 0.1, [](const state& y, double t) {
    const double slow = (1e6 * std::cos(t) + 1e3 * std::sin(t)) / (1e6 + 1);
    CHECK((t == 0 || distance(y[0], run_time_number(slow)) < 1e-5));
  });

  const state start{around(1, 0.5)};
  CHECK_THROWS_WITH(radau().do_step(f, x = start, 0.0, 0.1),
                    mentions("too long to follow the growing width of component 0"));
  CHECK(x == start);
}

TEST_CASE("coupled stages keep to a band") {
  std::size_t calls = 0;
  const system_of<stiff::crisp> heat = [&](const stiff::crisp& x, stiff::crisp& dxdt, double t) {
    ++calls;
    stiff::heat(x, dxdt, t);
  };
  fz::glm_stepper<fz::radau_iia3_method, stiff::crisp> banded;
  banded.set_bandwidth(1, 1);
  stiff::crisp x = stiff::heat_mode(2000, 0);
  ode::integrate_n_steps(banded, heat, x, 0.0, 0.002, 50);
  CHECK(stiff::largest_difference(x, stiff::heat_mode(2000, 0.1)) < 1e-6);
  CHECK(calls < 2000);
}

TEST_CASE("coupled stages switch their case, and meet events") {
  // The width 2 - t would vanish at t = 2, and grows from there under (i).
  const auto f = fz::with_events(system_of<state>([](const state&, state& dxdt, double t) {
                                   dxdt[0] = around(std::cos(t), 0.5);
                                 }),
                                 fz::at_times({0.73}, [](state& x) { x[0] += 5; }));
  state x{around(0, 1)};
  ode::integrate_n_steps(radau{case_ii, switch_over}, f, x, 0.0, 3.0 / 64, 64);
  CHECK(distance(x[0], around(5 + std::sin(3.0), 0.5)) < 1e-6);
}

TEST_CASE("coupled stages that have no solution are an error, and the state is kept") {
  const system_of<state> f = [](const state& x, state& dxdt, double) {
    dxdt = {0, 1 + 1e3 * x[1] * x[1]};
  };
  const state start{around(1, 0.5), 1};
  state x = start;
  radau stepper;
  CHECK_THROWS_AS(stepper.do_step(f, x, 0.0, 1.0), fz::convergence_error);
  CHECK(x == start);
  stepper.set_iteration(1e-15, 1);
  CHECK_THROWS_AS(stepper.do_step(f, x, 0.0, 1e-4), fz::convergence_error);
  CHECK(x == start);
}
