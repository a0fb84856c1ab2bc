// What extension_solution's other questions cost beside `observe`, and how time and memory grow
// with the inputs and the components. It fails if an answer misses its known value.

#include <sys/resource.h>

#include <algorithm>
#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <cstdio>
#include <vector>

#include "../tests/support/real_models.hpp"
#include "large_models.hpp"
#include "timing.hpp"

namespace {

using large_models::number;
namespace fz = odeint_fuzzy;

template <class Solution, class Quantity>
double observe_every(double spacing, const Solution& run, Quantity g) {
  double last = 0;
  run.observe(g, spacing, [&](const number& u, double) { last = u.upper(0); });
  return last;
}

bool agrees(double found, double known, double margin) {
  const bool is_near = std::abs(found - known) <= margin;
  if (!is_near) {
    std::printf("  WRONG: %.9g for %.9g\n", found, known);
  }
  return is_near;
}

// It comes first, as the peak memory never falls again.
bool time_many_inputs() {
  std::printf("%-24s %8s %10s %8s %8s %8s\n", "inputs, 20 that matter", "at (s)", "influences",
              "observe", "stepper", "MB");
  const auto last = [](const auto& x, double, const auto&) { return x[9]; };
  std::vector<double> ends;
  for (const std::size_t count : {20U, 1000U, 3000U, 10'000U}) {
    const auto system = large_models::tanks_among(count);
    const std::vector<number> start(10);
    const fz::extension_solution run(system, start, 0, 10);
    const auto answer = run.at(last, 10);
    ends.push_back(answer.value.upper(0));
    const double at = bench::least_seconds([&] { return run.at(last, 10).value; });
    const double shares = bench::least_seconds([&] { return answer.influences(); });
    const double observed = bench::least_seconds([&] { return observe_every(0.25, run, last); });
    const double stepped = bench::seconds_of([&] {
      std::vector<number> x = start;
      boost::numeric::odeint::integrate_n_steps(fz::extension_stepper<std::vector<number>>(),
                                                system, x, 0.0, 1.0, 10);
      return ends.emplace_back(x[9].upper(0));
    });
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf("%-24zu %8.3f %10.3f %8.3f %8.2f %8ld\n", count, at, shares, observed, stepped,
                usage.ru_maxrss / 1024);
  }
  return std::all_of(ends.begin(), ends.end(),
                     [&](double end) { return agrees(end, ends[0], 1e-5); });
}

// The known values are those of a search for each input, with every step sampled finely.
bool time_regulon() {
  const auto run = large_models::regulon();
  const auto gene = [](const auto& x, double, const auto&) { return x[20]; };
  const auto peak = run.largest(gene);
  double observed = HUGE_VAL;
  double largest = HUGE_VAL;
  double integral = HUGE_VAL;
  double shares = HUGE_VAL;
  const auto keep_least = [](double& least, auto work) {
    least = std::min(least, bench::seconds_of(work));
  };
  for (int round = 0; round < 7; ++round) {
    keep_least(observed, [&] { return observe_every(1, run, gene); });
    keep_least(largest, [&] { return run.largest(gene).value; });
    keep_least(integral, [&] { return run.integral(gene).value; });
    keep_least(shares, [&] { return peak.influences(); });
  }
  std::printf(
      "\nregulon: observe %.3f s; times as long: largest %.2f, integral %.2f; influences over "
      "largest %.2f\n",
      observed, largest / observed, integral / observed, shares / largest);
  const fz::influence_list list = peak.influences();
  return agrees(peak.value.lower(0), 0.0914485, 2e-6) &&
         agrees(peak.value.upper(0), 1.5029583, 2e-6) && agrees(list[0].share, 0.2229, 1e-4) &&
         agrees(list[1].share, 0.1937, 1e-4) && agrees(list[2].share, 0.1445, 1e-4);
}

// Returns the logarithm of the ratio.
template <class Model>
double time_peak(Model /*model*/) {
  using namespace real_models;
  const fz::extension_solution run(system_of<Model>(), state_of<Model>(), 0, Model::end);
  number peak;
  double observed = HUGE_VAL;
  double largest = HUGE_VAL;
  for (int round = 0; round < 3; ++round) {
    observed = std::min(observed, bench::seconds_of([&] {
                          return observe_every(Model::end / 48, run, shown<Model>);
                        }));
    largest = std::min(largest, bench::seconds_of([&] {
                         return peak = run.largest(shown<Model>, Model::end / 4, Model::end).value;
                       }));
  }
  std::printf("%-11s %11.2f %11.2f %6.2f  [%.9g, %.9g]\n", Model::name, observed, largest,
              largest / observed, peak.lower(0), peak.upper(0));
  return std::log(largest / observed);
}

bool time_rods() {
  std::printf("\n%-24s %10s %12s %6s\n", "stiff rod", "500 cells", "5,000 cells", "ratio");
  bool is_right = true;
  for (const bool has_wave : {true, false}) {
    const auto seconds = [&](std::size_t cells) {
      const auto run = large_models::rod(cells, has_wave);
      const auto first = [](const auto& x, double, const auto&, const auto&) { return x[0]; };
      number found;
      const double time = bench::seconds_of([&] { return found = run.at(first, 1).value; });
      // The wave is a mode of the rod, and the first cell's heat is a sum of all its modes.
      double exact = has_wave ? 2 : 1 / static_cast<double>(cells);
      for (std::size_t mode = 1; mode < (has_wave ? 2 : cells); ++mode) {
        const double half =
            large_models::pi * static_cast<double>(mode) / 2 / static_cast<double>(cells);
        exact += (has_wave ? 1 : 2 * std::cos(half) / static_cast<double>(cells)) * std::cos(half) *
                 std::exp(-4 * 8000 * std::sin(half) * std::sin(half));
      }
      is_right = agrees(found.upper(0), exact * std::exp(-0.8), 1e-6 * exact) && is_right;
      return time;
    };
    const double few = std::min(seconds(500), seconds(500));
    const double many = seconds(5000);
    std::printf("%-24s %10.2f %12.2f %6.1f\n", has_wave ? "from a wave" : "from one cell", few,
                many, many / few);
  }
  return is_right;
}

} // namespace

int main() {
  bench::print_machine();
  const bool inputs_agree = time_many_inputs();
  const bool regulon_agrees = time_regulon();
  std::printf("\n%-11s %11s %11s %6s  %s\n", "model", "observe (s)", "largest (s)", "ratio",
              "support");
  double log_sum = 0;
  std::apply([&](auto... each) { ((log_sum += time_peak(each)), ...); }, real_models::all());
  std::printf("geometric mean %27.2f\n", std::exp(log_sum / std::tuple_size_v<real_models::all>));
  const bool rods_agree = time_rods();
  std::printf("\n");
  return inputs_agree && regulon_agrees && rods_agree ? 0 : 1;
}
