// What ten times the levels, components or steps cost, with run-time levels for the first.

#include <boost/numeric/odeint.hpp>
#include <cstdio>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <string>
#include <vector>

#include "timing.hpp"
#include "workloads.hpp"

namespace {

namespace fz = odeint_fuzzy;

template <class Number>
double run_chain(const typename Number::grid_type& grid, std::size_t components,
                 std::size_t steps) {
  using state = std::vector<Number>;
  const std::array rate{Number::triangular(0.9, 1, 1.1, grid)};
  state x(components, rate[0]);
  fz::adams_glm<4, state> stepper;
  const auto system = [&](const state& y, state& dydt, double t) {
    bench::chain::system(y, dydt, t, rate);
  };
  boost::numeric::odeint::integrate_n_steps(std::ref(stepper), system, x, 0.0, 1e-6, steps);
  return x.back().upper(0);
}

} // namespace

int main(int argc, char** argv) {
  using number = fz::fuzzy_number<double, 11>;
  const std::array<std::size_t, 5> sizes{100, 1000, 10'000, 100'000, 1'000'000};
  for (const std::size_t n : sizes) {
    const std::string size = std::to_string(n);
    bench::add("levels" + size, [grid = fz::alpha_grid(n + 1)] {
      return run_chain<fz::fuzzy_number<double>>(grid, 3, 200);
    });
    bench::add("components" + size, [n] { return run_chain<number>({}, n, 50); });
    bench::add("steps" + size, [n] { return run_chain<number>({}, 10, n); });
  }
  const bench::timings times(argc, argv);

  bench::print_machine();
  std::printf("time in ms, and its ratio to that of a tenth of the size\n%-9s %18s %18s %18s\n",
              "size", "levels", "components", "steps");
  for (const std::size_t n : sizes) {
    std::printf("%-9zu", n);
    for (const std::string what : {"levels", "components", "steps"}) {
      const double seconds = times.seconds(what + std::to_string(n));
      std::printf(" %11.3f %6.1f", 1e3 * seconds,
                  seconds / times.seconds(what + std::to_string(n / 10)));
    }
    std::printf("\n");
  }
}
