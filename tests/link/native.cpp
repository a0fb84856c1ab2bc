#include "shared.hpp"

std::array<std::size_t, 7> native_layout() {
  return LAYOUT_OF_TYPES;
}

void native_step(linked_stepper& stepper, linked_number& y, double t, double dt) {
  stepper.do_step([](const linked_number& x, linked_number& dxdt, double) { dxdt = -x; }, y, t, dt);
}

odeint_fuzzy::fuzzy_number<double> native_square(const odeint_fuzzy::fuzzy_number<double>& u) {
  return u * u;
}
