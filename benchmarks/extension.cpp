// extension_stepper beside the usual practice: a grid of 20 points for each input at each level.
// Both take the same Runge-Kutta steps, and give the envelope after each of them.

#include <array>
#include <boost/numeric/odeint.hpp>
#include <chrono>
#include <cstdio>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <vector>

#include "timing.hpp"

namespace {

namespace ode = boost::numeric::odeint;
namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>;

template <std::size_t N>
struct result {
  std::array<number, N> x;
  std::size_t trajectories;
};

template <std::size_t N, class System>
result<N> on_grid(System system, const std::array<number, N>& start, double h, std::size_t steps,
                  std::size_t points) {
  using crisp = std::array<double, N>;
  result<N> found{start, 0};
  for (std::size_t j = 0; j < start[0].levels(); ++j) {
    crisp huge;
    huge.fill(HUGE_VAL);
    std::vector<crisp> least(steps, huge);
    std::vector<crisp> least_negated(steps, huge);
    for (std::size_t index = 0;; ++index) {
      crisp x;
      std::size_t digits = index;
      for (std::size_t k = 0; k < N; ++k) {
        const double span = start[k].upper(j) - start[k].lower(j);
        x[k] = start[k].lower(j) +
               span * static_cast<double>(digits % points) / static_cast<double>(points - 1);
        digits /= span > 0 ? points : 1;
      }
      if (digits > 0) {
        break;
      }
      ++found.trajectories;
      ode::runge_kutta4_classic<crisp> stepper;
      for (std::size_t n = 0; n < steps; ++n) {
        stepper.do_step(system, x, static_cast<double>(n) * h, h);
        for (std::size_t k = 0; k < N; ++k) {
          least[n][k] = std::min(least[n][k], x[k]);
          least_negated[n][k] = std::min(least_negated[n][k], -x[k]);
        }
      }
    }
    for (std::size_t k = 0; k < N; ++k) {
      found.x[k].set_ends(j, least.back()[k], -least_negated.back()[k]);
    }
  }
  return found;
}

// The reference is a grid of `fine_points` with half the step.
template <std::size_t N, class System>
void compare(const char* name, System system, const std::array<number, N>& start, double h,
             std::size_t steps, std::size_t fine_points) {
  const auto reference = on_grid(system, start, h / 2, 2 * steps, fine_points).x;
  const auto report = [&](const char* method, auto solve) {
    const auto began = std::chrono::steady_clock::now();
    const result<N> found = solve();
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - began;
    double error = 0;
    for (std::size_t k = 0; k < N; ++k) {
      error = std::max(error, hausdorff_distance(found.x[k], reference[k]) / width(reference[k]));
    }
    std::printf("%-11s %-10s %12zu %15.1e %10.1f\n", name, method, found.trajectories, error,
                1e3 * time.count());
  };
  report("ours", [&] {
    fz::extension_stepper<std::array<number, N>> stepper;
    auto x = start;
    ode::integrate_n_steps(std::ref(stepper), system, x, 0.0, h, steps);
    return result<N>{x, stepper.trajectories()};
  });
  report("grid of 20", [&] { return on_grid(system, start, h, steps, 20); });
}

} // namespace

int main() {
  bench::print_machine();
  std::printf("%-11s %-10s %12s %15s %10s\n", "problem", "method", "trajectories", "error of width",
              "time (ms)");
  const auto oscillator = [](const auto& x, auto& dxdt, double) {
    dxdt = {x[1], -x[2] * x[2] * x[0], 0};
  };
  compare<3>("oscillator", oscillator, {1, 0, number::triangular(0.8, 1, 1.2)}, 0.025, 1000,
             10'000);

  const auto epidemic = [](const auto& x, auto& dxdt, double) {
    dxdt = {-x[3] * x[0] * x[1], x[3] * x[0] * x[1] - x[4] * x[1], x[4] * x[1], 0, 0};
  };
  compare<5>("epidemic", epidemic,
             {number::triangular(0.98, 0.99, 1), number::triangular(0.005, 0.01, 0.015), 0,
              number::triangular(0.45, 0.5, 0.55), number::triangular(0.09, 0.1, 0.11)},
             0.1, 50, 13);
}
