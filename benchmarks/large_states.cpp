// adams_glm<4> on long chains, with an output at every hundredth step, beside hand-written code on
// odeint's adams_bashforth<4>. Every run includes its start-up, and must give the peer's answer.

#include <omp.h>

#include <algorithm>
#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <cstdio>
#include <odeint_fuzzy/external/openmp.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <vector>

#include "timing.hpp"
#include "workloads.hpp"

namespace {

namespace ode = boost::numeric::odeint;
namespace fz = odeint_fuzzy;
using namespace bench;

constexpr double dt = 0.001;
const std::vector<double> outputs{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1};

template <std::size_t Components>
struct chain_of : chain {
  static constexpr std::size_t components = Components;

  template <std::size_t L>
  static void flat(const double* x, double* dxdt, double t, const ends<L>* p) {
    chain::flat<L, Components>(x, dxdt, t, p);
  }
};

template <class Workload, std::size_t L>
auto by_hand(const flat_problem<Workload, L>& given) {
  using state = std::vector<double>;
  auto problem = given;
  // odeint's default starter is faulty.
  ode::adams_bashforth<4, state, double, state, double, ode::range_algebra, ode::default_operations,
                       ode::initially_resizer, ode::runge_kutta4<state>>
      stepper;
  ode::integrate_n_steps(std::ref(stepper), problem.system(), problem.x, 0.0, dt, 1000);
  return problem.x;
}

template <class Algebra, class Number>
auto ours(const fuzzy_problem<chain, Number>& problem) {
  using state = std::vector<Number>;
  state x = problem.x;
  ode::integrate_times(fz::adams_glm<4, state, double, state, double, Algebra>(), problem.generic(),
                       x, outputs, dt,
                       [](const state& y, double) { benchmark::DoNotOptimize(y[0].lower(0)); });
  return x;
}

struct ratios {
  double over_flat = 1, run_time = 1, threads = 1;
  bool is_right = true;

  template <std::size_t Components, std::size_t L>
  void add() {
    const flat_problem<chain_of<Components>, L> peer;
    fuzzy_problem<chain, fz::fuzzy_number<double, L>> usual;
    fuzzy_problem<chain, fz::fuzzy_number<double>> on_a_grid(false, fz::alpha_grid(L));
    usual.x.resize(Components);
    on_a_grid.x.resize(Components);
    const std::vector<double> expected = by_hand(peer);
    const auto seconds = [&](auto work) {
      is_right = is_right && largest_difference(ends_of(work()), expected) < 1e-10;
      return least_seconds(work);
    };
    const double flat = least_seconds([&] { return by_hand(peer); });
    const double own = seconds([&] { return ours<fz::fuzzy_algebra>(usual); });
    const double pooled = seconds([&] { return ours<fz::fuzzy_algebra>(on_a_grid); });
    const double shared = seconds([&] { return ours<ode::openmp_range_algebra>(usual); });
    std::printf("%6zu %10zu %8.3f %10.2f %14.2f %14.2f\n", L, Components, own, flat / own,
                pooled / own, own / shared);
    over_flat *= flat / own;
    run_time *= pooled / own;
    threads *= own / shared;
  }
};

template <std::size_t L>
bool print_rows() {
  ratios all;
  all.add<500, L>();
  all.add<2000, L>();
  all.add<10'000, L>();
  std::printf("%6zu %10s %19.2f %14.2f %14.2f\n", L, "mean", std::cbrt(all.over_flat),
              std::cbrt(all.run_time), std::cbrt(all.threads));
  return all.is_right;
}

} // namespace

int main() {
  print_machine();
  omp_set_num_threads(2);
  std::printf("%6s %10s %8s %10s %14s %14s\n", "levels", "components", "time (s)", "flat/ours",
              "run-time/ours", "ours/2 threads");
  const bool few_agree = print_rows<11>();
  const bool many_agree = print_rows<101>();
  std::printf("\n");
  return few_agree && many_agree ? 0 : 1;
}
