#pragma once

// This path forwards, for programs that include it.
#include <odeint_fuzzy/system/with_parameters.hpp>
