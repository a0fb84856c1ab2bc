#include <iostream>
#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>; // cuts at alpha = 0, 0.1, ..., 1
ODEINT_FUZZY_STRUCT(body, gut, blood);
ODEINT_FUZZY_STRUCT(patient, absorption, clearance, volume);

int main() {
  const auto tablet = [](const auto& x, auto& dxdt, const auto&, const auto& p) {
    dxdt.gut = -p.absorption * x.gut;
    dxdt.blood = p.absorption * x.gut - p.clearance / p.volume * x.blood;
  };
  const patient<number> anyone{number::triangular(0.8, 1, 1.3),
                               number::from_samples({1.2, 1.7, 2, 2.2, 2.9}),
                               number::triangular(8, 10, 12)};
  const auto doses = fz::at_times({0, 8, 16}, [](auto& x, const auto&) { x.gut += 100; });
  const fz::extension_solution run(fz::with_events(fz::generic_system(tablet, anyone), doses),
                                   body<number>{0, 0}, 0, 24);

  const auto level = [](const auto& x, double, const auto& p) { return x.blood / p.volume; };
  const fz::svg_plot plot({"Three tablets", {"mg/l in the blood"}, "hours"});
  run.observe(level, 0.125, plot);
  plot.save("quick_start.svg");
  const auto peak = run.largest(level);
  std::cout << "Possibility of a peak over 11 mg/l: " << possibility_exceeds(peak.value, 11) << '\n'
            << peak.influences();
}
