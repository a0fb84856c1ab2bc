// What ten times the levels, components or steps cost, with run-time levels for the first.

#include <boost/numeric/odeint.hpp>
#include <cstdio>
#include <memory>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <string>
#include <vector>

#include "timing.hpp"
#include "workloads.hpp"

namespace {

namespace fz = odeint_fuzzy;

// Each call of the result takes `steps` more steps. Start-up is not timed.
template <class Number>
auto chain_of(const typename Number::grid_type& grid, std::size_t components, std::size_t steps) {
  using state = std::vector<Number>;
  struct run {
    std::array<Number, 1> rate;
    state x;
    fz::adams_glm<4, state> stepper;
    double t = 0;

    double advance(std::size_t count) {
      const auto system = [&](const state& y, state& dydt, double time) {
        bench::chain::system(y, dydt, time, rate);
      };
      return t = boost::numeric::odeint::integrate_n_steps(std::ref(stepper), system, x, t, 1e-9,
                                                           count);
    }
  };
  const auto shared = std::make_shared<run>();
  shared->rate = {Number::triangular(0.9, 1, 1.1, grid)};
  shared->x.assign(components, shared->rate[0]);
  shared->advance(10);
  return [=] { return shared->advance(steps); };
}

} // namespace

int main(int argc, char** argv) {
  using number = fz::fuzzy_number<double, 11>;
  const std::array<std::size_t, 5> sizes{100, 1000, 10'000, 100'000, 1'000'000};
  for (const std::size_t n : sizes) {
    const std::string size = std::to_string(n);
    bench::add("levels" + size, chain_of<fz::fuzzy_number<double>>(fz::alpha_grid(n + 1), 3, 10));
    bench::add("components" + size, chain_of<number>({}, n, 10));
    bench::add("steps" + size, chain_of<number>({}, 10, n));
  }
  const bench::timings times(argc, argv);

  bench::print_machine();
  std::printf("time in ms, and its ratio to that of a tenth of the size\n%-9s %18s %18s %18s\n",
              "size", "levels", "components", "steps");
  for (const std::size_t n : sizes) {
    std::printf("%-9zu", n);
    for (const std::string what : {"levels", "components", "steps"}) {
      const double seconds = times.seconds(what + std::to_string(n));
      std::printf(" %11.4f %6.1f", 1e3 * seconds,
                  seconds / times.seconds(what + std::to_string(n / 10)));
    }
    std::printf("\n");
  }
}
