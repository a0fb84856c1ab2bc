// Two threads and two ranks beside one core, on a system that computes more than it reads, and on
// the trajectories of a signalling cascade. Start it on two ranks that are not bound to a core.

#include <boost/numeric/odeint.hpp>
#include <chrono>
#include <cstdio>
#include <odeint_fuzzy/external/mpi.hpp>
#include <odeint_fuzzy/external/openmp.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <thread>
#include <vector>

#include "../tests/support/real_models.hpp"
#include "timing.hpp"

namespace {

namespace ode = boost::numeric::odeint;
namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>;
using cells = std::vector<number>;

void react(const cells& x, cells& dxdt, bool threaded) {
#pragma omp parallel for if (threaded)
  for (std::size_t k = 0; k < x.size(); ++k) {
    dxdt[k] = tanh(x[k]) + exp(-square(x[k]));
  }
}

// The median time of five runs. x becomes the result.
template <class Stepper, class System, class State>
double seconds_for(System system, State& x) {
  const State start = x;
  std::array<double, 5> times{};
  for (double& time : times) {
    x = start;
    const auto began = std::chrono::steady_clock::now();
    ode::integrate_n_steps(Stepper(), system, x, 0.0, 0.001, 400);
    time = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  }
  std::sort(times.begin(), times.end());
  return times[2];
}

struct observed_cascade {
  cells outputs;
  double seconds;

  template <class Workers>
  explicit observed_cascade(const Workers& workers)
      : seconds(bench::least_seconds([&] {
          outputs =
              real_models::observe<real_models::cascade>(48, fz::extension_options(), workers);
          return outputs.size();
        })) {}
};

} // namespace

int main() {
  const boost::mpi::environment environment;
  cells serial;
  for (int k = 0; k < 4000; ++k) {
    serial.push_back(std::sin(k) + number::triangular(-0.1, 0, 0.1));
  }
  cells threaded = serial;
  cells gathered = serial;

  using spread = ode::mpi_state<cells>;
  spread shares;
  ode::split(serial, shares);
  const double on_ranks = seconds_for<fz::adams_glm<4, spread>>(
      [](const spread& x, spread& dxdt, double) { react(x(), dxdt(), false); }, shares);
  ode::unsplit(shares, gathered);
  const observed_cascade cascade_on_ranks(shares.world);
  if (shares.world.rank() > 0) {
    // Waits without spinning, to leave its core to the second thread.
    while (!shares.world.iprobe(0, 0)) {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
    shares.world.recv(0, 0);
    return 0;
  }

  omp_set_num_threads(2);
  const observed_cascade cascade_alone{ode::range_algebra()};
  const observed_cascade cascade_on_threads{ode::openmp_range_algebra()};
  omp_set_schedule(omp_sched_static, 0);
  const double alone = seconds_for<fz::adams_glm<4, cells>>(
      [](const cells& x, cells& dxdt, double) { react(x, dxdt, false); }, serial);
  const double on_threads =
      seconds_for<fz::adams_glm<4, cells, double, cells, double, ode::openmp_range_algebra>>(
          [](const cells& x, cells& dxdt, double) { react(x, dxdt, true); }, threaded);
  shares.world.send(1, 0);

  bench::print_machine();
  const bool same = threaded == serial && gathered == serial &&
                    cascade_on_threads.outputs == cascade_alone.outputs &&
                    cascade_on_ranks.outputs == cascade_alone.outputs;
  const auto print = [](const char* name, double one, double threads, double ranks) {
    std::printf("%s: one core %.0f ms; two threads %.2f times as fast; two ranks %.2f times\n",
                name, 1e3 * one, one / threads, one / ranks);
  };
  print("cells", alone, on_threads, on_ranks);
  print("cascade", cascade_alone.seconds, cascade_on_threads.seconds, cascade_on_ranks.seconds);
  std::puts(same ? "equal bit for bit" : "THE RESULTS DIFFER");
  return same ? 0 : 1;
}
