#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>

#include <odeint_fuzzy/state/detail/components.hpp>

#if __has_include(<unistd.h>)
#include <unistd.h>
#endif

namespace odeint_fuzzy::detail {

// 0 where the system does not tell.
inline double physical_memory() {
#if defined(_SC_PHYS_PAGES) && defined(_SC_PAGESIZE)
  static const double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return bytes;
#else
  return 0;
#endif
}

// A system that overcommits memory would grant the buffers, and kill the program on using them.
template <class State>
void require_memory_for(std::size_t copies, const State& x) {
  std::size_t largest = 0;
  if constexpr (has_run_time_levels<component_t<State>>) {
    // Crisp components take on the grid of the others as the run goes on.
    visit_components(
        [&](const auto& u) {
          largest = (std::max<std::size_t>)(largest, access::storage(u).size());
        },
        x);
  }
  const double bytes =
      static_cast<double>(count_components(x)) *
      static_cast<double>(sizeof(component_t<State>) + largest * sizeof(real_t<State>));
  const double needed = bytes * static_cast<double>(copies);
  if (on_any_rank(x, physical_memory() > 0 && needed > physical_memory())) {
    constexpr double megabyte = 1e6;
    fail<std::length_error>("the stepper needs ", copies, " copies of a state of ",
                            bytes / megabyte, " MB, and this machine has ",
                            physical_memory() / megabyte,
                            " MB. Use fewer levels, components or steps");
  }
}

} // namespace odeint_fuzzy::detail
