// extension_solution on models of real size, beside what a user would write instead: 20,000 uniform
// points of the support, each with 48 dense outputs at a tolerance of 1e-7, on odeint's dopri5 or,
// for a stiff model, on adaptive_bdf_glm. Ours gives 11 levels, and the peer the support alone. It
// fails if ours misses a known cut.

#include "../tests/support/real_models.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <boost/numeric/odeint.hpp>
#include <cstdio>
#include <random>
#include <vector>

#include "timing.hpp"

namespace {

namespace ode = boost::numeric::odeint;
using namespace real_models;

constexpr int outputs = 48;

template <class Model>
auto dense_stepper() {
  using crisp = std::array<double, Model::components>;
  if constexpr (Model::is_stiff) {
    return ode::make_dense_output(1e-7, 1e-7, fz::adaptive_bdf_glm<crisp>());
  } else {
    return ode::make_dense_output(1e-7, 1e-7, ode::runge_kutta_dopri5<crisp>());
  }
}

// Returns its shortfall.
template <class Model>
double sample() {
  std::vector<std::array<double, 2>> supports(outputs + 1, {HUGE_VAL, -HUGE_VAL});
  std::mt19937_64 random(1);
  std::uniform_real_distribution<> factor(1 - Model::spread, 1 + Model::spread);
  auto stepper = dense_stepper<Model>();
  for (int point = 0; point < 20'000; ++point) {
    auto p = Model::nominal;
    for (double& each : p) {
      each *= factor(random);
    }
    const auto f = [&](const auto& y, auto& dydt, double t) { Model()(y, dydt, t, p); };
    std::array<double, Model::components> x{};
    Model::begin(x, p);
    for (std::size_t n = 0; n < outputs;) {
      Model::dose(x, p);
      stepper.initialize(x, static_cast<double>(n) * Model::end / outputs, Model::end * 1e-5);
      for (const std::size_t last = n + outputs / Model::doses; n < last;) {
        const double t = static_cast<double>(++n) * Model::end / outputs;
        while (stepper.current_time() < t) {
          stepper.do_step(f);
        }
        stepper.calc_state(t, x);
        supports[n] = {std::min(supports[n][0], x[Model::shown]),
                       std::max(supports[n][1], x[Model::shown])};
      }
    }
  }
  return shortfall_and_excess<Model>([&](double share, std::size_t level) {
    return level == 0 ? supports[static_cast<std::size_t>(std::lround(share * outputs))]
                      : Model::cuts[1];
  })[0];
}

template <class Model>
double step_all_components() {
  std::vector<number> found;
  state_of<Model> x{};
  ode::integrate_n_steps(fz::extension_stepper<state_of<Model>>(), system_of<Model>(), x, 0.0,
                         Model::end / outputs, outputs,
                         [&](const auto& y, double) { found.push_back(y[Model::shown]); });
  return shortfall_and_excess_of<Model>(found)[0];
}

struct outcome {
  double shortfall = 0, seconds;

  template <class Solve>
  explicit outcome(Solve solve) : seconds(bench::seconds_of([&] { return shortfall = solve(); })) {}
};

struct table {
  double log_sum = 0;
  int rows = 0;
  bool is_right = true;

  template <class Model>
  void add(Model /*model*/) {
    const auto observed = [](int count) {
      return outcome([=] { return shortfall_and_excess_of<Model>(observe<Model>(count))[0]; });
    };
    const outcome ours = observed(outputs);
    const outcome peer(sample<Model>);
    std::printf("%-11s %6zu %10.0e %8.2f %12.2f %8.2f %15.2f\n", Model::name, Model::nominal.size(),
                ours.shortfall, ours.seconds, peer.shortfall, peer.seconds,
                ours.seconds / peer.seconds);
    log_sum += std::log(ours.seconds / peer.seconds);
    ++rows;
    const auto print = [&](const char* what, const outcome& own, const outcome& base,
                           const char* unit) {
      std::printf("  %-16s %10.0e %8.2f %37.2f%s\n", what, own.shortfall, own.seconds,
                  own.seconds / base.seconds, unit);
      is_right = is_right && own.shortfall <= Model::reach;
    };
    is_right = is_right && ours.shortfall <= Model::reach;
    if constexpr (!Model::is_stiff && Model::reach < 1e-3) {
      print("the stepper", outcome(step_all_components<Model>), peer, "");
    }
    if constexpr (std::is_same_v<Model, tumour>) {
      print("1,008 outputs", observed(1008), ours, " times that of 48");
    }
    std::fflush(stdout);
  }
};

// The advice in docs/solution.md, one change at a time.
template <class Model>
void print_what_makes_it_quick() {
  const auto seconds = [](auto zero, auto g, const fz::extension_options& options) {
    using fuzzy = decltype(zero);
    const fz::extension_solution run(
        system_of<Model, fuzzy>(), std::array<fuzzy, Model::components>(), 0, Model::end, options);
    return bench::least_seconds([&] {
      double last = 0;
      run.observe(g, Model::end / outputs, [&](const auto&, double t) { last = t; });
      return last;
    });
  };
  const auto whole_state = [](const auto& x, double, const auto&) { return x; };
  const double usual = seconds(number(), shown<Model>, {});
  std::printf("%s, times as long: all %zu components %.1f, 3 levels %.2f, tolerance 1e-4 %.2f\n",
              Model::name, Model::components, seconds(number(), whole_state, {}) / usual,
              seconds(fz::fuzzy_number<double, 3>(), shown<Model>, {}) / usual,
              seconds(number(), shown<Model>, {1e-4}) / usual);
}

} // namespace

int main() {
  bench::print_machine();
  std::printf("%-11s %6s %10s %8s %12s %8s %15s\n", "model", "inputs", "our miss", "time (s)",
              "peer's miss", "time (s)", "ours over peer");
  table all;
  std::apply([&](auto... each) { (all.add(each), ...); }, real_models::all());
  std::printf("geometric mean %61.2f\n", std::exp(all.log_sum / all.rows));
  const outcome runaway([] { return runaway_time.error_of(time_to_runaway().value); });
  std::printf("%-18s %10.0e %8.2f\n", "time to runaway", runaway.shortfall, runaway.seconds);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::printf("peak memory: %ld MB\n", usage.ru_maxrss / 1024);
  print_what_makes_it_quick<glucose>();
  std::printf("\n");
  return all.is_right && runaway.shortfall < 1e-5 ? 0 : 1;
}
