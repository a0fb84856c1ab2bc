// Predators and prey with an uncertain start, drawn three ways: over time, in the phase plane, and
// on a logarithmic axis. The estimate is filled in, and the guaranteed bounds are laid over it.

#include <array>
#include <boost/numeric/odeint.hpp>
#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>;
using state = std::array<number, 2>;

int main() {
  const fz::generic_system model([](const auto& x, auto& dxdt, const auto&) {
    dxdt = {2 * x[0] * (1 - x[1]), -x[1] * (1 - x[0])};
  });
  fz::plot_options options{"Predators and prey", {"prey", "predators"}};
  const fz::svg_plot over_time(options);
  options.phase_plane = true;
  const fz::svg_plot phase_plane(options);
  options.phase_plane = false;
  options.log_values = true;
  const fz::svg_plot logarithmic(options);

  const auto run = [&](auto stepper, auto observer) {
    state x{number::triangular(0.85, 1, 1.15), number::triangular(2.85, 3, 3.15)};
    boost::numeric::odeint::integrate_n_steps(stepper, model, x, 0.0, 0.125, 40, observer);
    return x[0];
  };
  const number inner =
      run(fz::extension_stepper<state>(), fz::observe_all(over_time, phase_plane, logarithmic));
  const number outer = run(fz::enclosure_stepper<state>(), over_time.overlay("guaranteed bounds"));
  over_time.save("over_time.svg");
  phase_plane.save("phase_plane.svg");
  logarithmic.save("logarithmic.svg");
  return outer.lower(0) <= inner.lower(0) && inner.upper(0) <= outer.upper(0) ? 0 : 1;
}
