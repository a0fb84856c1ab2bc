// Heat in a rod that starts as A sin(pi x), with one uncertain amplitude for all its cells. Under
// (i) the width would explode; by the extension principle it decays with the solution.

#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <iostream>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#include <vector>

namespace fz = odeint_fuzzy;

int main() {
  using number = fz::fuzzy_number<double, 11>;
  using state = std::vector<number>;
  using crisp = std::vector<double>;
  constexpr std::size_t cells = 19;
  const double angle = std::acos(-1.0) / (cells + 1);
  const number amplitude = number::triangular(-1, 0, 1);
  const fz::with_parameters rod(
      [](const crisp& u, crisp& dudt, double, double /*amplitude*/) {
        for (std::size_t k = 0; k < cells; ++k) {
          dudt[k] = 400 * ((k > 0 ? u[k - 1] : 0) - 2 * u[k] + (k + 1 < cells ? u[k + 1] : 0));
        }
      },
      amplitude);

  // Diffusion is stiff, and each cell depends on its neighbours alone.
  fz::adaptive_bdf_glm<crisp> banded;
  banded.set_bandwidth(1, 1);
  fz::extension_stepper<state, decltype(banded)> stepper({}, banded);

  state u(cells);
  stepper.apply(rod, u, 0, [angle](crisp& start, double a) {
    for (std::size_t k = 0; k < cells; ++k) {
      start[k] = a * std::sin(angle * static_cast<double>(k + 1));
    }
  });
  double error = 0;
  boost::numeric::odeint::integrate_n_steps(
      std::ref(stepper), rod, u, 0.0, 0.004, 50, [&](const state& x, double t) {
        const double decay = std::exp(-800 * (1 - std::cos(angle)) * t);
        error = std::max(error, hausdorff_distance(x[cells / 2], decay * amplitude) / (2 * decay));
      });
  std::cout << "The centre at t = 0.2: " << u[cells / 2].lower(0) << " to " << u[cells / 2].upper(0)
            << ", within " << stepper.error_estimate(cells / 2) << '\n';
  return error < 1e-5 ? 0 : 1;
}
