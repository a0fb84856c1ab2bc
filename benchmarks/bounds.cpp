// enclosure_stepper beside sampling: for each of the ten levels below the core, 2,000 points on 400
// steps of the classical Runge-Kutta method. It fails if a bound is wrong or too wide.

#include <algorithm>
#include <cstdio>
#include <string>
#include <vector>

#include "../tests/support/bound_problems.hpp"
#include "timing.hpp"

namespace {

namespace fz = odeint_fuzzy;

// Over all levels and 20 outputs. `reference` gives inner cuts.
template <class Problem, class Reference>
bool is_within(double limit, const Problem& problem, Reference reference) {
  constexpr std::size_t outputs = 20;
  std::vector<typename Problem::state> cuts;
  const double seconds =
      bench::seconds_of([&] { return (cuts = problem.enclose(outputs)).size(); });
  const bounds::comparison found(cuts, reference(outputs));
  std::printf("%-14s %9.2f%% %10.2f\n", problem.name, 100 * found.excess, seconds);
  return found.escape < 1e-5 && found.excess < limit;
}

bool bound_everyday_models() {
  std::printf("\n%-14s %10s %10s\n", "problem", "wider by", "time (s)");
  bool are_right = true;
  const auto sampled = [&](double limit, const auto& problem) {
    are_right &= is_within(
        limit, problem, [&](std::size_t outputs) { return problem.sample(8000, 2000, outputs); });
  };
  sampled(0.02, bounds::outbreak());
  sampled(0.05, bounds::substrate());
  sampled(0.05, bounds::oscillators());
  sampled(0.05, bounds::saturation());
  sampled(0.05, bounds::valve());
  for (const bounds::shaken_spring& spring : {bounds::light_spring, bounds::damped_spring}) {
    are_right &= is_within(0.1, spring, [&](std::size_t outputs) {
      std::vector<bounds::shaken_spring::state> exact;
      for (std::size_t n = 1; n <= outputs; ++n) {
        exact.push_back(
            spring.exact(spring.end * static_cast<double>(n) / static_cast<double>(outputs)));
      }
      return exact;
    });
  }
  return are_right;
}

// Sampling finds a peak of 4.36951.
bool sweep_laub_loomis() {
  const auto problem = bounds::laub_loomis(0.05);
  double peak = 0;
  const auto run = [&](bool sweeps) {
    auto x = problem.start;
    fz::enclosure_stepper<decltype(x)> stepper;
    for (int n = 0; n < 160; ++n) {
      stepper.do_step(fz::generic_system(problem.system, problem.parameters), x, n / 8.0, 0.125);
      peak = sweeps ? std::max(peak, stepper.swept()[3].upper(0)) : peak;
    }
    return peak;
  };
  const double alone = bench::seconds_of([&] { return run(false); });
  const double swept = bench::seconds_of([&] { return run(true); });
  std::printf("Laub-Loomis at 160 outputs: %.2f s, and %.2f s with swept(); x4 stays below %.5f\n",
              alone, swept, peak);
  return peak >= 4.36951 && peak <= 4.371;
}

// The inclusion for heat on 1,000 cells. Returns its error at the middle.
double diffuse() {
  using cells = std::vector<bounds::number>;
  constexpr std::size_t size = 1000;
  const double angle = 3.141592653589793 / (size + 1);
  cells u(size);
  for (std::size_t k = 0; k < size; ++k) {
    u[k] = bounds::about(1, 0.1) * std::sin(angle * static_cast<double>(k + 1));
  }
  const bounds::number exact = u[size / 2] * std::exp(-(2 - 2 * std::cos(angle)) * 1e5);
  const auto heat = [](const cells& x, cells& dxdt, double) {
    for (std::size_t k = 0; k < size; ++k) {
      dxdt[k] = (k > 0 ? x[k - 1] : 0) - 2 * x[k] + (k + 1 < size ? x[k + 1] : 0);
    }
  };
  fz::adaptive_bdf_glm<cells> stepper(1e-8, 1e-8);
  stepper.set_bandwidth(1, 1);
  boost::numeric::odeint::integrate_adaptive(stepper, fz::inclusion_system(heat, 1), u, 0.0, 1e5,
                                             1.0);
  return hausdorff_distance(u[size / 2], exact);
}

} // namespace

int main() {
  bench::print_machine();
  std::printf("%-12s %12s %10s %16s\n", "problem", "wider by", "time (ms)", "ours over peer");
  bool are_right = true;
  const auto compare = [&](const auto& problem) {
    const double ours = bench::least_seconds([&] { return problem.enclose(); });
    const double peer = bench::least_seconds([&] { return problem.sample(2000, 400); });
    // Finer steps, so that the samples' own error does not count.
    const bounds::comparison found(problem.enclose(), problem.sample(2000, 4000));
    std::printf("%-12s %11.3f%% %10.1f %16.3f\n", problem.name, 100 * found.excess, 1e3 * ours,
                ours / peer);
    are_right = are_right && found.escape < 1e-9 && found.excess < 0.005;
  };
  compare(bounds::rotation());
  compare(bounds::predators());
  compare(bounds::epidemic());

  for (const auto& [radius, limit] : {std::pair(0.01, 0.0026), {0.05, 0.013}, {0.1, 0.027}}) {
    const auto problem = bounds::laub_loomis(radius);
    const auto x = problem.enclose();
    const auto sampled = problem.sample(2000, 400);
    std::printf("Laub-Loomis within %4.2f: x4 has the width %.6f, sampled %.6f, in %.2f s\n",
                radius, width(x[3]), width(sampled[3]),
                bench::least_seconds([&problem] { return problem.enclose(); }));
    are_right = are_right && width(x[3]) <= limit && bounds::comparison(x, sampled).escape < 1e-5;
  }
  are_right &= sweep_laub_loomis();
  are_right &= bound_everyday_models();
  std::printf("\ninclusion for heat on 1,000 cells: error %.1e in %.2f s\n\n", diffuse(),
              bench::least_seconds(diffuse));
  return are_right ? 0 : 1;
}
