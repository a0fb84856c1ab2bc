#include <boost/numeric/odeint.hpp>
#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>
namespace fz = odeint_fuzzy;
using number = fz::fuzzy_number<double, 11>; // cuts at alpha = 0, 0.1, ..., 1

int main() {
  // A tablet passes from the gut to the blood at one uncertain rate, and leaves it at another.
  auto tablet = [](const auto& x, auto& dxdt, const auto&, const auto& in, const auto& out) {
    dxdt = {-in * x[0], in * x[0] - out * x[1]};
  };
  const fz::generic_system model(tablet, number::triangular(0.8, 1, 1.3),
                                 number::from_samples({0.17, 0.19, 0.2, 0.22, 0.26}));
  std::array<number, 2> x{100, 0};
  const fz::svg_plot plot({"One tablet", {"gut", "mg in the blood"}, "hours", {1}});
  boost::numeric::odeint::integrate_const(fz::extension_stepper<decltype(x)>(), model, x, 0.0, 12.0,
                                          0.125, plot);
  plot.save("quick_start.svg");
  std::printf("Possibility of over 14 mg at the end: %.2f\n", possibility_exceeds(x[1], 14));
}
