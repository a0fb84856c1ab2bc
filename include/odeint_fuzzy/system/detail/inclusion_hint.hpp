#pragma once

#include <boost/numeric/odeint/util/odeint_error.hpp>
#include <cstring>
#include <stdexcept>
#include <string>
#include <type_traits>

#include <odeint_fuzzy/adapter/endpoint_system.hpp>
#include <odeint_fuzzy/number/errors.hpp>
#include <odeint_fuzzy/system/with_events.hpp>

namespace odeint_fuzzy::detail {

// Within a handler. The errors in which the bound of an inclusion ends get a word on what to do,
// and keep their types.
template <class System>
[[noreturn]] void rethrow_for() {
  if constexpr (is_inclusion_system<std::remove_const_t<bare_t<System>>>) {
    const auto add_hint = [](auto& error) {
      const char* const hint =
          ". The bound of an inclusion_system can blow up where no solution does: give it to "
          "enclosure_stepper, which keeps it tight";
      if (std::strstr(error.what(), hint) == nullptr) {
        error = std::decay_t<decltype(error)>(error.what() + std::string(hint));
      }
    };
    try {
      throw;
    } catch (step_error& error) {
      add_hint(static_cast<std::runtime_error&>(error));
    } catch (boost::numeric::odeint::odeint_error& error) {
      add_hint(static_cast<std::runtime_error&>(error));
    } catch (std::domain_error& error) {
      add_hint(error);
    }
  }
  throw;
}

} // namespace odeint_fuzzy::detail
