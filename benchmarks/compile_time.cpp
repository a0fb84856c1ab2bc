// A small odeint program, which scripts/benchmark compiles with and without the library.

#include <array>
#include <boost/numeric/odeint.hpp>

#if defined(WITH_LIBRARY)
#include <odeint_fuzzy/odeint_fuzzy.hpp>
#endif

int main() {
  using state = std::array<double, 2>;
  state x{1, 0};
  const auto system = [](const state& y, state& dydt, double) { dydt = {y[1], -y[0]}; };
  boost::numeric::odeint::integrate_const(boost::numeric::odeint::runge_kutta4<state>(), system, x,
                                          0.0, 1.0, 0.125);
  return x[0] < 1 ? 0 : 1;
}
