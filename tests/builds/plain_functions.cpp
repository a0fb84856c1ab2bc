// A model calls functions of a plain t unqualified, so the library must bring those of a double.
// Every header of numbers includes this one, which has nothing of Boost's to bring them by chance.
#include <odeint_fuzzy/number/detail/real.hpp>
#include <type_traits>

static_assert(std::is_same_v<decltype(abs(0.5)), double>);
static_assert(std::is_same_v<decltype(fabs(0.5L)), long double>);
