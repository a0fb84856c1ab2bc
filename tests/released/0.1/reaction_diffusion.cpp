// A chain of cells with a fuzzy reaction rate, run on one core, on OpenMP threads and on MPI ranks.
// Start it with `mpiexec -n 2`.

#include <boost/numeric/odeint.hpp>
#include <iostream>
#include <odeint_fuzzy/external/mpi.hpp>
#include <odeint_fuzzy/external/openmp.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <vector>

namespace {

namespace ode = boost::numeric::odeint;
namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>;
using chain = std::vector<number>;

const number rate = number::triangular(0.9, 1, 1.1);

// `before` and `after` stand beyond the two ends of u.
void react(const chain& u, chain& dudt, const number& before, const number& after, bool threaded) {
#pragma omp parallel for if (threaded)
  for (std::size_t k = 0; k < u.size(); ++k) {
    const number neighbours = (k > 0 ? u[k - 1] : before) + (k + 1 < u.size() ? u[k + 1] : after);
    dudt[k] = 0.1 * (neighbours - 2 * u[k]) + rate * tanh(u[k]);
  }
}

void react_on_ranks(const ode::mpi_state<chain>& u, ode::mpi_state<chain>& dudt, double /*t*/) {
  const int rank = u.world.rank();
  number before;
  number after;
  std::vector<boost::mpi::request> messages;
  if (rank > 0) {
    messages.push_back(u.world.isend(rank - 1, 0, u().front()));
    messages.push_back(u.world.irecv(rank - 1, 0, before));
  }
  if (rank + 1 < u.world.size()) {
    messages.push_back(u.world.isend(rank + 1, 0, u().back()));
    messages.push_back(u.world.irecv(rank + 1, 0, after));
  }
  boost::mpi::wait_all(messages.begin(), messages.end());
  react(u(), dudt(), before, after, false);
}

template <class Algebra>
chain in_one_process(chain u, bool threaded) {
  auto system = [=](const chain& x, chain& dxdt, double) { react(x, dxdt, 0, 0, threaded); };
  ode::integrate_n_steps(fz::adams_glm<4, chain, double, chain, double, Algebra>(), system, u, 0.0,
                         0.01, 100);
  return u;
}

} // namespace

int main() {
  const boost::mpi::environment environment;
  chain start(200, 0);
  start[99] = number::triangular(0.8, 1, 1.2);

  ode::mpi_state<chain> shares;
  ode::split(start, shares);
  ode::integrate_n_steps(fz::adams_glm<4, ode::mpi_state<chain>>(), react_on_ranks, shares, 0.0,
                         0.01, 100);
  chain on_ranks(start.size());
  ode::unsplit(shares, on_ranks);
  if (shares.world.rank() > 0) {
    return 0;
  }

  omp_set_num_threads(2);
  omp_set_schedule(omp_sched_static, 0);
  const chain serial = in_one_process<fz::fuzzy_algebra>(start, false);
  const chain on_threads = in_one_process<ode::openmp_range_algebra>(start, true);
  std::cout << "Cell 100 at t = 1: " << serial[100].lower(0) << " to " << serial[100].upper(0)
            << '\n';
  return on_threads == serial && on_ranks == serial && width(serial[100]) > 0 ? 0 : 1;
}
