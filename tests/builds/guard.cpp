// Compiled under the options that CMakeLists.txt lists. Every header of numbers includes this one.
#include <odeint_fuzzy/number/detail/compiler.hpp>
