#pragma once

// This path forwards, for programs that include it.
#include <odeint_fuzzy/extension/extension_stepper.hpp>
