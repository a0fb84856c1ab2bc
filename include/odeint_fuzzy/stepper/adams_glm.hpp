#pragma once

#include <cstddef>

#include <odeint_fuzzy/glm/adams.hpp>
#include <odeint_fuzzy/stepper/glm_stepper.hpp>

// The parameters after Steps are those of odeint's adams_bashforth: State, Value, Deriv, Time,
// Algebra, Operations, Resizer and InitializingStepper.
namespace odeint_fuzzy {

/// Adams-Bashforth with 1 to 8 steps: order Steps, one call of the system a step.
template <std::size_t Steps, class State, class... Rest>
using adams_glm = glm_stepper<adams_bashforth_method<Steps>, State, Rest...>;

/// Adams-Moulton with 1 to 8 steps: order Steps + 1, the stage solved by iteration.
template <std::size_t Steps, class State, class... Rest>
using adams_moulton_glm = glm_stepper<adams_moulton_method<Steps>, State, Rest...>;

/// Adams predictor-corrector with 1 to 8 steps: order Steps, two calls of the system a step.
template <std::size_t Steps, class State, class... Rest>
using adams_pece_glm = glm_stepper<adams_pece_method<Steps>, State, Rest...>;

} // namespace odeint_fuzzy
