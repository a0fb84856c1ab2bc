// adaptive_adams_glm beside adaptive solvers on the hand-derived endpoint system, at 101 levels.
// For each error, a solver runs at the tolerance that reaches it with the fewest calls.

#include <boost/numeric/odeint.hpp>
#include <cstdio>
#include <functional>
#include <limits>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <string>
#include <vector>

#include "cvode.hpp"
#include "timing.hpp"
#include "workloads.hpp"

namespace {

namespace ode = boost::numeric::odeint;
namespace fz = odeint_fuzzy;
using namespace bench;

constexpr std::size_t levels = 101;
constexpr double first_step = 0.01;
// As a count of calls: the run is being timed.
constexpr std::size_t uncounted = std::numeric_limits<std::size_t>::max();

struct solver {
  std::string name;
  // Adds its calls of the system to the count.
  std::function<std::vector<double>(double tolerance, std::size_t& calls)> run;
};

template <class Problem>
auto counting(const Problem& problem, std::size_t& calls) {
  return [system = problem.system(), &calls](const auto& x, auto& dxdt, double t) {
    ++calls;
    system(x, dxdt, t);
  };
}

// A generic system is pure, and cannot count. Its calls are those of the plain one.
template <class Workload, class Number>
std::vector<double> solve_generic(double tolerance, std::size_t& calls) {
  static const fuzzy_problem<Workload, Number> problem;
  using state = decltype(problem.x);
  const auto solve = [&](const auto& system) {
    state x = problem.x;
    auto stepper = ode::make_dense_output(tolerance, tolerance, fz::adaptive_adams_glm<state>());
    ode::integrate_adaptive(std::ref(stepper), system, x, 0.0, Workload::end, first_step);
    return ends_of(x);
  };
  return calls == uncounted ? solve(problem.generic()) : solve(counting(problem, calls));
}

template <class Workload>
std::vector<solver> solvers() {
  using flat = flat_problem<Workload, levels>;
  using ends = typename flat::state;
  const auto on_odeint = [](const auto& problem, auto make_stepper) {
    return [=](double tolerance, std::size_t& calls) {
      auto x = problem.x;
      auto stepper = make_stepper(tolerance);
      ode::integrate_adaptive(std::ref(stepper), counting(problem, calls), x, 0.0, Workload::end,
                              first_step);
      return ends_of(x);
    };
  };
  using adams = ode::adaptive_adams_bashforth_moulton<12, ends>;
  using adjuster = ode::detail::pid_step_adjuster<ends, double, ends, double, ode::array_algebra,
                                                  ode::default_operations>;
  return {
      {"ours", solve_generic<Workload, fz::fuzzy_number<double, levels>>},
      {"dopri5", on_odeint(flat(),
                           [](double e) {
                             return ode::make_dense_output(e, e, ode::runge_kutta_dopri5<ends>());
                           })},
      {"odeint Adams", on_odeint(flat(),
                                 [](double e) {
                                   return ode::controlled_adams_bashforth_moulton<adams, adjuster>(
                                       adjuster(e, e));
                                 })},
      {"CVODE Adams", [problem = flat()](double tolerance, std::size_t& calls) {
         auto x = problem.x;
         const auto system = [&](const double* y, double* dydt, double t) {
           ++calls;
           Workload::flat(y, dydt, t, problem.parameters.data());
         };
         integrate_with_cvode(system, x, Workload::end, tolerance, tolerance, CV_ADAMS);
         return ends_of(x);
       }}};
}

struct entry {
  std::string group, name;
  std::size_t calls; // 0 if no tolerance reaches the error
};

template <class Workload>
void add_workload(std::vector<entry>& entries) {
  flat_problem<Workload, levels> fine;
  constexpr std::size_t fine_steps = 100'000;
  ode::runge_kutta4<decltype(fine.x)> reference;
  ode::integrate_n_steps(std::ref(reference), fine.system(), fine.x, 0.0,
                         Workload::end / fine_steps, fine_steps);
  for (const int digits : {6, 8, 10}) {
    const std::string group = std::string(Workload::name) + " 1e-" + std::to_string(digits);
    for (const solver& each : solvers<Workload>()) {
      entry best{group, each.name, 0};
      double chosen = 0;
      for (int quarters = 16; quarters <= 58; ++quarters) {
        const double tolerance = std::pow(10, -quarters / 4.0);
        std::size_t calls = 0;
        const double error = largest_difference(each.run(tolerance, calls), ends_of(fine.x));
        if (error <= std::pow(10, -digits) && (best.calls == 0 || calls < best.calls)) {
          best.calls = calls;
          chosen = tolerance;
        }
      }
      if (best.calls > 0) {
        add(group + each.name, [each, chosen] {
          std::size_t calls = uncounted;
          return each.run(chosen, calls);
        });
      }
      entries.push_back(best);
    }
  }
}

} // namespace

int main(int argc, char** argv) {
  std::vector<entry> entries;
  add_workload<paper>(entries);
  add_workload<epidemic>(entries);
  const timings times(argc, argv);

  print_machine();
  std::printf("%-16s %-13s %7s %9s %14s\n", "problem, error", "solver", "calls", "time (us)",
              "time over ours");
  for (const auto& [group, name, calls] : entries) {
    const double seconds = times.seconds(group + name);
    std::printf("%-16s %-13s %7zu %9.1f %14.2f\n", group.c_str(), name.c_str(), calls,
                seconds * 1e6, seconds / times.seconds(group + "ours"));
  }
}
