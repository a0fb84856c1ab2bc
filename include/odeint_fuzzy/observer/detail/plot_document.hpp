#pragma once

#include <string>
#include <vector>

#include <odeint_fuzzy/number/detail/compiled_part.hpp>
#include <odeint_fuzzy/observer/detail/plot_run.hpp>

#if ODEINT_FUZZY_HAS_BODIES
#include <odeint_fuzzy/observer/detail/phase_drawing.hpp>
#include <odeint_fuzzy/observer/detail/time_drawing.hpp>
#endif

namespace odeint_fuzzy::detail {

ODEINT_FUZZY_API std::string plot_document(const plot_options& options,
                                           const std::vector<plot_run>& runs);

#if ODEINT_FUZZY_HAS_BODIES
// NOLINTNEXTLINE(misc-definitions-in-headers): it is inline, or in one translation unit
ODEINT_FUZZY_API std::string plot_document(const plot_options& options,
                                           const std::vector<plot_run>& runs) {
  const plot_page page(options, runs);
  return options.phase_plane ? phase_drawing(page).document() : time_drawing(page).document();
}
#endif

} // namespace odeint_fuzzy::detail
