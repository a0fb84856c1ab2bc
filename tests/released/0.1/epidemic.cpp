// An epidemic under (i), where the number of infected can turn negative, and by the extension
// principle, where it cannot. One system serves both. Writes epidemic.svg and epidemic.csv.

#include <array>
#include <boost/numeric/odeint.hpp>
#include <iostream>
#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

namespace ode = boost::numeric::odeint;
namespace fz = odeint_fuzzy;

int main() {
  using number = fz::fuzzy_number<double, 11>;
  using state = std::array<number, 3>;
  auto sir = [](const auto& x, auto& dxdt, double, const auto& contact, const auto& recovery) {
    const auto infections = contact * x[0] * x[1];
    const auto recoveries = recovery * x[1];
    dxdt = {-infections, infections - recoveries, recoveries};
  };
  const fz::with_parameters system(sir, number::triangular(0.45, 0.5, 0.55),
                                   number::triangular(0.09, 0.1, 0.11));
  const state start{number::triangular(0.98, 0.99, 1), number::triangular(0.005, 0.01, 0.015), 0};

  state under_i = start;
  ode::integrate_adaptive(ode::make_controlled(1e-9, 1e-9, fz::adaptive_adams_glm<state>()), system,
                          under_i, 0.0, 5.0, 0.1);
  std::cout << "Infected at t = 5 under (i): " << under_i[1].lower(0) << " to "
            << under_i[1].upper(0) << '\n';

  const std::vector<std::string> names{"susceptible", "infected", "recovered"};
  const fz::recorder<state> record;
  const fz::svg_plot plot("An epidemic by the extension principle", names);
  state x = start;
  ode::integrate_const(fz::extension_stepper<state>(), system, x, 0.0, 40.0, 0.25,
                       fz::observe_all(record, plot, fz::csv_writer("epidemic.csv", names),
                                       fz::progress_bar(0, 40)));
  plot.save("epidemic.svg");
  const number& infected = record.states()[20][1];
  std::cout << "By the extension principle: " << infected.lower(0) << " to " << infected.upper(0)
            << '\n';

  const bool cores_agree = std::abs(infected.core().lower() - under_i[1].core().lower()) < 1e-6;
  return std::abs(under_i[1].lower(0) + 0.05847864334) < 1e-7 && infected.lower(0) > 0 &&
                 cores_agree
             ? 0
             : 1;
}
