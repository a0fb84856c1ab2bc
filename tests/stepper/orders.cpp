#include "support/orders.hpp"

#include <utility>

namespace {

template <std::size_t... Index>
void check_adams_families(std::index_sequence<Index...> /*steps*/) {
  (check_order<fz::adams_glm<Index + 1, fine_number>>(1.0L / 64, Index + 1), ...);
  (check_order<fz::adams_pece_glm<Index + 1, fine_number>>(1.0L / 48, Index + 1, 1.0L / 32), ...);
  (check_order<fz::adams_moulton_glm<Index + 1, fine_number>>(1.0L / 16, Index + 2), ...);
}

} // namespace

TEST_CASE("every Adams method starts itself and shows its order") {
  check_adams_families(std::make_index_sequence<8>{});
}
