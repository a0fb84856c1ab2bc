// adams_glm<4> beside hand-written code on odeint's adams_bashforth<4>. Every run includes its
// start-up, and every peer is first checked to give the same answer.

#include <algorithm>
#include <array>
#include <boost/numeric/interval.hpp>
#include <boost/numeric/odeint.hpp>
#include <cstdio>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <stdexcept>
#include <string>
#include <vector>

#include "limits.hpp"
#include "timing.hpp"
#include "workloads.hpp"

namespace {

namespace ode = boost::numeric::odeint;
namespace fz = odeint_fuzzy;
using namespace bench;

// odeint's default starter is faulty.
template <class Workload, class System, class State, class Observer = ode::null_observer>
void integrate_peer(System system, State& x, double end = Workload::end, Observer observer = {}) {
  using algebra = typename ode::algebra_dispatcher<State>::algebra_type;
  ode::adams_bashforth<4, State, double, State, double, algebra, ode::default_operations,
                       ode::initially_resizer, ode::runge_kutta4<State>>
      stepper;
  ode::integrate_n_steps(std::ref(stepper), system, x, 0.0, end / Workload::steps, Workload::steps,
                         observer);
}

// Reads one end at every step.
struct light_observer {
  template <class State>
  void operator()(const State& x, double /*t*/) const {
    if constexpr (std::is_same_v<typename State::value_type, double>) {
      benchmark::DoNotOptimize(double{x[0]});
    } else {
      benchmark::DoNotOptimize(x[0].lower(0));
    }
  }
};

template <class Workload, std::size_t L, class Observer = ode::null_observer>
auto flat(const flat_problem<Workload, L>& given, Observer observer = {}) {
  auto problem = given;
  integrate_peer<Workload>(problem.system(), problem.x, Workload::end, observer);
  return problem.x;
}

template <class Workload, std::size_t L>
std::vector<double> flat_under_ii() {
  flat_problem<Workload, L> problem(true);
  const auto exchanged = [&](const auto& x, auto& dxdt, double t) {
    problem.system()(x, dxdt, t);
    for (double* lower = dxdt.data(); lower != dxdt.data() + dxdt.size(); lower += 2 * L) {
      std::swap_ranges(lower, lower + L, lower + L);
    }
  };
  integrate_peer<Workload>(exchanged, problem.x, Workload::end_under_ii);
  return {problem.x.begin(), problem.x.end()};
}

template <class Workload, std::size_t L, class MakeSystem>
std::vector<double> level_by_level(MakeSystem make_system) {
  std::vector<double> all(2 * L * Workload::components);
  for (std::size_t j = 0; j < L; ++j) {
    flat_problem<Workload, 1> problem(false, j, L);
    integrate_peer<Workload>(make_system(problem), problem.x);
    for (std::size_t i = 0; i < problem.x.size(); ++i) {
      all[i * L + j] = problem.x[i];
    }
  }
  return all;
}

template <class Workload>
auto interval_system(const flat_problem<Workload, 1>& problem) {
  using interval = boost::numeric::interval<double>;
  std::array<interval, Workload::parameters.size()> parameters;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    parameters[i] = {problem.parameters[i].lower[0], problem.parameters[i].upper[0]};
  }
  return [parameters](const auto& x, auto& dxdt, double t) {
    static typename Workload::template state<interval> cuts{};
    static typename Workload::template state<interval> slopes{};
    set_length(cuts, Workload::components);
    set_length(slopes, Workload::components);
    for (std::size_t i = 0; i < cuts.size(); ++i) {
      // At the core, rounding can reverse the ends, which Boost.Interval refuses.
      cuts[i] = interval::hull(x[2 * i], x[2 * i + 1]);
    }
    Workload::system(cuts, slopes, t, parameters);
    for (std::size_t i = 0; i < cuts.size(); ++i) {
      dxdt[2 * i] = slopes[i].lower();
      dxdt[2 * i + 1] = slopes[i].upper();
    }
  };
}

enum class path { plain, generic };

template <path Path, class Observer = ode::null_observer, class Workload, class Number>
auto ours(const fuzzy_problem<Workload, Number>& given, double end = Workload::end,
          fz::differentiability which = fz::differentiability::i) {
  auto problem = given;
  fz::adams_glm<4, decltype(problem.x)> stepper{which};
  const auto solve = [&](const auto& system) {
    ode::integrate_n_steps(std::ref(stepper), system, problem.x, 0.0, end / Workload::steps,
                           Workload::steps, Observer());
  };
  if constexpr (Path == path::generic) {
    solve(problem.generic());
  } else {
    solve(problem.system());
  }
  return problem.x;
}

// An output at every hundredth step.
template <class Workload, class Number>
auto ours_at_times(const fuzzy_problem<Workload, Number>& given) {
  auto problem = given;
  constexpr double dt = Workload::end / Workload::steps;
  std::array<double, Workload::steps / 100 + 1> times{};
  for (std::size_t n = 0; n < times.size(); ++n) {
    times[n] = static_cast<double>(100 * n) * dt;
  }
  fz::adams_glm<4, decltype(problem.x)> stepper;
  ode::integrate_times(std::ref(stepper), problem.generic(), problem.x, times, dt,
                       light_observer());
  return problem.x;
}

template <class Work>
void add_checked(const std::string& name, const std::vector<double>& expected, const Work& work) {
  if (!(largest_difference(ends_of(work()), expected) < 1e-10)) {
    throw std::runtime_error(name + " gives another answer than the flat peer");
  }
  add(name, work);
}

struct row {
  std::string name;
  double steps;
  // Otherwise the ratio is mostly that of xsimd to the C library.
  bool counts;
};

template <class Workload, std::size_t L>
row add_workload() {
  using number = fz::fuzzy_number<double, L>;
  const std::string name = std::string(Workload::name) + "/" + std::to_string(L);
  const flat_problem<Workload, L> by_hand;
  const fuzzy_problem<Workload, number> usual;
  const fuzzy_problem<Workload, number> early(true);
  const fuzzy_problem<Workload, fz::fuzzy_number<double>> run_time(false, fz::alpha_grid(L));
  const auto expected = ends_of(flat(by_hand));

  add(name + "/flat", [=] { return flat(by_hand); });
  add(name + "/flat observed", [=] { return flat(by_hand, light_observer()); });
  add_checked(name + "/plain", expected, [=] { return ours<path::plain>(usual); });
  add_checked(name + "/plain observed", expected,
              [=] { return ours<path::plain, light_observer>(usual); });
  add_checked(name + "/plain run-time", expected, [=] { return ours<path::plain>(run_time); });
  add_checked(name + "/generic", expected, [=] { return ours<path::generic>(usual); });
  add_checked(name + "/generic observed", expected,
              [=] { return ours<path::generic, light_observer>(usual); });
  add_checked(name + "/generic run-time", expected, [=] { return ours<path::generic>(run_time); });
  add_checked(name + "/generic at times", expected, [=] { return ours_at_times(usual); });
  add(name + "/early-i", [=] { return ours<path::generic>(early, Workload::end_under_ii); });
  add_checked(name + "/early-ii", flat_under_ii<Workload, L>(), [=] {
    return ours<path::generic>(early, Workload::end_under_ii, fz::differentiability::ii);
  });
  if constexpr (std::is_same_v<Workload, chain>) {
    add(name + "/limit", [] { return stream_limit(2 * L * chain::components, chain::steps); });
  } else if constexpr (!std::is_same_v<Workload, neurons>) {
    add_checked(name + "/limit", expected, fused_limit<Workload, L>);
    add_checked(name + "/per-level", expected, [] {
      return level_by_level<Workload, L>([](const auto& problem) { return problem.system(); });
    });
    add_checked(name + "/interval", expected,
                [] { return level_by_level<Workload, L>(interval_system<Workload>); });
  }
  return {name, Workload::steps, !std::is_same_v<Workload, neurons>};
}

struct column {
  const char *title, *over, *under;
};

// Each column is the ratio of two times.
void print_table(const timings& times, const std::vector<row>& rows, const char* title,
                 const char* own, const std::vector<column>& columns) {
  std::printf("%-13s %10s", title, "ns a step");
  for (const column& each : columns) {
    std::printf(" %14s", each.title);
  }
  std::vector<double> products(columns.size(), 1);
  for (const row& workload : rows) {
    const auto of = [&](const char* what) { return times.seconds(workload.name + "/" + what); };
    std::printf("\n%-13s %10.1f", workload.name.c_str(), of(own) / workload.steps * 1e9);
    for (std::size_t c = 0; c < columns.size(); ++c) {
      const double ratio = of(columns[c].over) / of(columns[c].under);
      std::printf(" %14.2f", ratio);
      products[c] *= workload.counts ? ratio : 1;
    }
  }
  std::printf("\n%-24s", "mean, without neurons");
  const auto counted =
      std::count_if(rows.begin(), rows.end(), [](const row& each) { return each.counts; });
  for (const double product : products) {
    std::printf(" %14.2f", std::pow(product, 1.0 / static_cast<double>(counted)));
  }
  std::printf("\n\n");
}

} // namespace

int main(int argc, char** argv) try {
  const std::vector<row> rows{add_workload<paper, 11>(),    add_workload<paper, 101>(),
                              add_workload<epidemic, 11>(), add_workload<epidemic, 101>(),
                              add_workload<neurons, 101>(), add_workload<chain, 11>()};
  const timings times(argc, argv);

  print_machine();
  print_table(times, rows, "generic", "generic",
              {{"flat/ours", "flat", "generic"},
               {"with observer", "flat observed", "generic observed"},
               {"at times/ours", "generic at times", "generic"},
               {"ours/limit", "generic", "limit"},
               {"(ii)/(i)", "early-ii", "early-i"},
               {"run-time/ours", "generic run-time", "generic"},
               {"per-level/ours", "per-level", "generic"},
               {"interval/ours", "interval", "generic"}});
  print_table(times, rows, "plain", "plain",
              {{"flat/ours", "flat", "plain"},
               {"with observer", "flat observed", "plain observed"},
               {"run-time/ours", "plain run-time", "plain"}});
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
