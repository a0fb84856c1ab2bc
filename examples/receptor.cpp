// A drug that binds its receptor (target-mediated disposition), injected daily, with ten inputs
// known to 40%. How much receptor can be free again before the next dose, and which input should be
// measured first? Draws receptor.svg.

#include <iostream>
#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>;

ODEINT_FUZZY_STRUCT(body, depot, plasma, tissue, receptor, bound);
ODEINT_FUZZY_STRUCT(kinetics, to_tissue, from_tissue, volume, uptake, elimination, baseline,
                    turnover, internalisation, binding, release);

int main() {
  const auto drug = [](const auto& x, auto& dxdt, const auto&, const auto& p) {
    const auto binds = p.binding * x.plasma * x.receptor - p.release * x.bound;
    dxdt.depot = -p.uptake * x.depot;
    dxdt.plasma = (p.uptake * x.depot + p.from_tissue * x.tissue) / p.volume -
                  (p.elimination + p.to_tissue) * x.plasma - binds;
    dxdt.tissue = p.to_tissue * x.plasma * p.volume - p.from_tissue * x.tissue;
    dxdt.receptor = p.turnover * (p.baseline - x.receptor) - binds;
    dxdt.bound = binds - p.internalisation * x.bound;
  };
  const auto about = [](double v) { return number::triangular(0.6 * v, v, 1.4 * v); };
  const kinetics<number> anyone{about(0.064), about(0.123), about(0.032), about(0.142),
                                about(0.106), about(64.31), about(0.079), about(2),
                                about(0.101), about(10.1)};
  const auto at_rest = fz::at_times({0}, [](auto& x, const auto& p) { x.receptor = p.baseline; });
  const auto doses = fz::at_times({0, 24, 48, 72}, [](auto& x, const auto&) { x.depot += 30; });
  const fz::extension_solution run(
      fz::with_events(fz::generic_system(drug, anyone), at_rest, doses), body<number>{}, 0, 96);

  const auto unbound = [](const auto& x, double, const auto&) { return x.receptor; };
  fz::plot_options options{"Four daily injections", {"free receptor"}, "hours"};
  options.log_values = true;
  const fz::svg_plot plot(options);
  run.observe(unbound, 0.5, plot);
  plot.save("receptor.svg");

  const auto trough = run.at(unbound, 96);
  std::cout << "Free after four days: " << trough.value.lower(0) << " to " << trough.value.upper(0)
            << '\n'
            << trough.influences();

  // The support by differential evolution, on another integrator.
  return std::abs(trough.value.lower(0) - 0.052308848) < 1e-6 &&
                 std::abs(trough.value.upper(0) - 33.036231) < 1e-4
             ? 0
             : 1;
}
