// adams_glm<4> beside hand-written code on odeint's adams_bashforth<4>. Every run includes its
// start-up, and every peer is first checked to give the same answer.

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
template <class Workload, class System, class State>
void integrate_peer(System system, State& x, double end = Workload::end) {
  using algebra = typename ode::algebra_dispatcher<State>::algebra_type;
  ode::adams_bashforth<4, State, double, State, double, algebra, ode::default_operations,
                       ode::initially_resizer, ode::runge_kutta4<State>>
      stepper;
  ode::integrate_n_steps(std::ref(stepper), system, x, 0.0, end / Workload::steps, Workload::steps);
}

template <class Workload, std::size_t L>
auto flat(const flat_problem<Workload, L>& given) {
  auto problem = given;
  integrate_peer<Workload>(problem.system(), problem.x);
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

template <class Workload, class Number>
auto ours(const fuzzy_problem<Workload, Number>& given, double end = Workload::end,
          fz::differentiability which = fz::differentiability::i) {
  auto problem = given;
  fz::adams_glm<4, decltype(problem.x)> stepper{which};
  ode::integrate_n_steps(std::ref(stepper), problem.system(), problem.x, 0.0, end / Workload::steps,
                         Workload::steps);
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
};

template <class Workload, std::size_t L>
row add_workload() {
  using number = fz::fuzzy_number<double, L>;
  const std::string name = std::string(Workload::name) + "/" + std::to_string(L);
  const flat_problem<Workload, L> by_hand;
  const fuzzy_problem<Workload, number> usual;
  const fuzzy_problem<Workload, number> early(true);
  const fuzzy_problem<Workload, fz::fuzzy_number<double>> run_time(false, fz::alpha_grid(L));
  const fuzzy_problem<Workload, fz::triangular_number<double>> triangular;
  const auto expected = ends_of(flat(by_hand));

  add(name + "/flat", [=] { return flat(by_hand); });
  add_checked(name + "/ours", expected, [=] { return ours(usual); });
  add_checked(name + "/run-time", expected, [=] { return ours(run_time); });
  add_checked(name + "/triangular", ends_of(flat(flat_problem<Workload, 2>())),
              [=] { return ours(triangular); });
  add(name + "/early-i", [=] { return ours(early, Workload::end_under_ii); });
  add_checked(name + "/early-ii", flat_under_ii<Workload, L>(),
              [=] { return ours(early, Workload::end_under_ii, fz::differentiability::ii); });
  add_checked(name + "/per-level", expected, [] {
    return level_by_level<Workload, L>([](const auto& problem) { return problem.system(); });
  });
  add_checked(name + "/interval", expected,
              [] { return level_by_level<Workload, L>(interval_system<Workload>); });
  if constexpr (std::is_same_v<Workload, chain>) {
    add(name + "/limit", [] { return stream_limit(2 * L * chain::components, chain::steps); });
  } else {
    add_checked(name + "/limit", expected, fused_limit<Workload, L>);
  }
  return {name, Workload::steps};
}

} // namespace

int main(int argc, char** argv) try {
  const std::vector<row> rows{add_workload<paper, 11>(), add_workload<paper, 101>(),
                              add_workload<epidemic, 11>(), add_workload<epidemic, 101>(),
                              add_workload<chain, 11>()};
  const timings times(argc, argv);

  print_machine();
  std::printf("%-13s %10s | %-31s | %s\n", "", "", "times faster than", "cost relative to");
  std::printf("%-13s %10s | %7s %11s %11s | %7s %9s %9s %11s\n", "workload", "ns a step", "flat",
              "per-level", "interval", "limit", "(ii):(i)", "run-time", "triangular");
  double product = 1;
  for (const auto& [name, steps] : rows) {
    const auto of = [&, &prefix = name](const char* what) {
      return times.seconds(prefix + "/" + what);
    };
    const double own = of("ours");
    std::printf("%-13s %10.1f | %7.2f %11.1f %11.1f | %7.2f %9.2f %9.2f %11.2f\n", name.c_str(),
                own / steps * 1e9, of("flat") / own, of("per-level") / own, of("interval") / own,
                own / of("limit"), of("early-ii") / of("early-i"), of("run-time") / own,
                of("triangular") / own);
    product *= of("flat") / own;
  }
  std::printf("\ngeometric mean over flat: %.2f\n",
              std::pow(product, 1.0 / static_cast<double>(rows.size())));
  constexpr double streamed_bytes = 6 * sizeof(double) * 2 * 11 * chain::components * chain::steps;
  std::printf("bandwidth behind the chain's limit: %.0f GB/s\n",
              streamed_bytes / times.seconds("chain/11/limit") / 1e9);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
