// adaptive_bdf_glm beside CVODE's BDF, both with a Jacobian by differences, and odeint's
// rosenbrock4 with the exact one. Each runs at the tolerance that reaches an error of 1e-5 with the
// fewest calls.

#include <boost/numeric/odeint.hpp>
#include <cstdio>
#include <functional>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <string>
#include <vector>

#include "../tests/support/stiff_problems.hpp"
#include "cvode.hpp"
#include "timing.hpp"

namespace {

namespace ode = boost::numeric::odeint;
namespace fz = odeint_fuzzy;
using ublas_vector = boost::numeric::ublas::vector<double>;
using ublas_matrix = boost::numeric::ublas::matrix<double>;

struct result {
  std::size_t calls;
  double error;
};

template <class System>
auto counting(System f, std::size_t& calls) {
  return [f, &calls](const auto& x, auto&& dxdt, double t) {
    ++calls;
    f(x, dxdt, t);
  };
}

template <class System, class Jacobian>
void rosenbrock(System f, Jacobian jacobian, ublas_vector& x, double end, double absolute,
                double relative) {
  ode::integrate_adaptive(ode::make_controlled(absolute, relative, ode::rosenbrock4<double>()),
                          std::make_pair(f, jacobian), x, 0.0, end, 1e-4);
}

// `scale` multiplies the problem's tolerances.
template <class Problem>
result solve(const std::string& solver, double scale) {
  const double absolute = Problem::absolute * scale;
  const double relative = 1e-6 * scale;
  std::size_t calls = 0;
  const auto f = counting(Problem(), calls);
  auto x = Problem::start;
  if (solver == "ours") {
    ode::integrate_adaptive(
        ode::make_controlled(absolute, relative, fz::adaptive_bdf_glm<decltype(x)>()), f, x, 0.0,
        Problem::end, 1e-4);
  } else if (solver == "CVODE") {
    bench::integrate_with_cvode(f, x, Problem::end, relative, absolute, CV_BDF);
  } else {
    ublas_vector y(x.size());
    std::copy(x.begin(), x.end(), y.begin());
    const auto jacobian = [](const ublas_vector& u, ublas_matrix& m, double t, ublas_vector& dfdt) {
      m.clear();
      dfdt.clear();
      Problem::jacobian(u, m, t);
    };
    rosenbrock(f, jacobian, y, Problem::end, absolute, relative);
    std::copy(y.begin(), y.end(), x.begin());
  }
  return {calls, stiff::error_of<Problem>(x)};
}

struct entry {
  std::string problem, solver;
  result at_1e6, at_equal_error;
};

template <class Problem>
void add_problem(std::vector<entry>& entries) {
  for (const std::string solver : {"ours", "CVODE", "rosenbrock4"}) {
    entry found{Problem::name, solver, solve<Problem>(solver, 1), {}};
    double chosen = 0;
    // From tight to loose, for as long as the error holds.
    for (int quarters = -10; quarters <= 12; ++quarters) {
      const result run = solve<Problem>(solver, std::pow(10, quarters / 4.0));
      if (run.error > 1e-5 && chosen > 0) {
        break;
      }
      found.at_equal_error = run;
      chosen = std::pow(10, quarters / 4.0);
    }
    bench::add(found.problem + solver, [=] { return solve<Problem>(solver, chosen); });
    entries.push_back(found);
  }
}

// y' = -1000 (y - cos t) under (ii), where each end obeys the crisp equation.
std::size_t relax_fuzzy() {
  using number = fz::fuzzy_number<double, 101>;
  std::size_t calls = 0;
  number y = number::triangular(1, 2, 3);
  const auto f = [](const number& x, number& dxdt, double t) { dxdt = -1000 * (x - std::cos(t)); };
  ode::integrate_adaptive(fz::adaptive_bdf_glm<number>{fz::differentiability::ii},
                          counting(f, calls), y, 0.0, 10.0, 1e-4);
  return calls;
}

double relax_by_level() {
  const auto f = [](const ublas_vector& x, ublas_vector& dxdt, double t) {
    const double target = std::cos(t);
    dxdt[0] = -1000 * (x[0] - target);
    dxdt[1] = -1000 * (x[1] - target);
  };
  const auto jacobian = [](const ublas_vector&, ublas_matrix& m, double t, ublas_vector& dfdt) {
    m.clear();
    m(0, 0) = m(1, 1) = -1000;
    dfdt[0] = dfdt[1] = -1000 * std::sin(t);
  };
  ublas_vector ends(2);
  for (int level = 0; level <= 100; ++level) {
    ends[0] = 1 + level / 100.0;
    ends[1] = 3 - level / 100.0;
    rosenbrock(f, jacobian, ends, 10, 1e-6, 1e-6);
  }
  return ends[0];
}

double diffuse(std::size_t cells) {
  using state = std::vector<double>;
  const auto n = static_cast<double>(cells + 1);
  state u(cells);
  for (std::size_t k = 0; k < cells; ++k) {
    u[k] = std::sin(3.141592653589793 * static_cast<double>(k + 1) / n);
  }
  const auto heat = [&](const state& x, state& dxdt, double) {
    for (std::size_t k = 0; k < cells; ++k) {
      dxdt[k] = n * n * ((k > 0 ? x[k - 1] : 0) - 2 * x[k] + (k + 1 < cells ? x[k + 1] : 0));
    }
  };
  fz::adaptive_bdf_glm<state> stepper;
  stepper.set_bandwidth(1, 1);
  ode::integrate_adaptive(stepper, heat, u, 0.0, 0.1, 1e-3);
  return u[cells / 2];
}

} // namespace

int main(int argc, char** argv) {
  std::vector<entry> entries;
  add_problem<stiff::robertson>(entries);
  add_problem<stiff::hires>(entries);
  add_problem<stiff::van_der_pol>(entries);
  bench::add("fuzzy", relax_fuzzy);
  bench::add("by level", relax_by_level);
  bench::add("10,000", [] { return diffuse(10'000); });
  bench::add("100,000", [] { return diffuse(100'000); });
  const bench::timings times(argc, argv);

  bench::print_machine();
  std::printf("%-25s | %-16s | %s\n%-12s %-12s | %6s %9s | %6s %9s %10s %14s\n", "",
              "tolerance 1e-6", "error 1e-5", "problem", "solver", "calls", "error", "calls",
              "error", "time (us)", "time over ours");
  for (const auto& [problem, solver, usual, equal] : entries) {
    const double seconds = times.seconds(problem + solver);
    std::printf("%-12s %-12s | %6zu %9.1e | %6zu %9.1e %10.0f %14.2f\n", problem.c_str(),
                solver.c_str(), usual.calls, usual.error, equal.calls, equal.error, seconds * 1e6,
                seconds / times.seconds(problem + "ours"));
  }
  std::printf(
      "\n101 levels under (ii): %zu calls, %.2f ms; rosenbrock4 for each level takes %.1f times as "
      "long\n",
      relax_fuzzy(), 1e3 * times.seconds("fuzzy"),
      times.seconds("by level") / times.seconds("fuzzy"));
  std::printf("heat on 100,000 cells: %.0f ms, %.1f times that on 10,000\n\n",
              1e3 * times.seconds("100,000"), times.seconds("100,000") / times.seconds("10,000"));
}
