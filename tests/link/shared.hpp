#pragma once

#include <array>
#include <cstddef>
#include <odeint_fuzzy/observer/svg.hpp>
#include <odeint_fuzzy/odeint_fuzzy.hpp>

// Two translation units, built for different processors, pass these between them.
using linked_number = odeint_fuzzy::fuzzy_number<double, 11>;
using linked_stepper = odeint_fuzzy::adams_glm<4, linked_number>;

#define LAYOUT_OF_TYPES                                                       \
  std::array<std::size_t, 7> {                                                \
    sizeof(linked_number), alignof(linked_number),                            \
        sizeof(odeint_fuzzy::triangular_number<double>),                      \
        alignof(odeint_fuzzy::triangular_number<double>),                     \
        sizeof(odeint_fuzzy::fuzzy_number<float, 5>), sizeof(linked_stepper), \
        sizeof(odeint_fuzzy::adaptive_adams_glm<linked_number>)               \
  }

std::array<std::size_t, 7> native_layout();
void native_step(linked_stepper& stepper, linked_number& y, double t, double dt);
odeint_fuzzy::fuzzy_number<double> native_square(const odeint_fuzzy::fuzzy_number<double>& u);
