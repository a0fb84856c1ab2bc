#pragma once

#include <algorithm>
#include <cstddef>

#include <odeint_fuzzy/number/differentiability.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/commit.hpp>
#include <odeint_fuzzy/system/detail/slicer.hpp>

namespace odeint_fuzzy::detail {

// Adams-Bashforth steps on a generic system, by loop fusion: each slice of the derivative goes from
// the system's registers straight into the new state. It works on the engine's own buffers.
template <class State>
class fused_stepper {
  using real = real_t<State>;
  using slices = slicer<State>;

public:
  // False if the system needs whole numbers. To learn that in a step would cost the history.
  template <class System, class Time>
  ODEINT_FUZZY_OUTLINE bool prepare(const System& system, const State& x, const Time& t) {
    slicer_.reserve(system, x);
    if (is_tried_ || !slices::serves(system, x)) {
      return true;
    }
    is_tried_ = true;
    try {
      slicer_.evaluate(system, x, t, 0, [](std::size_t, const slice<real>&) {});
    } catch (...) {
      return false;
    }
    return true;
  }

  template <class System, class Engine>
  static bool serves(const System& system, Engine& engine) {
    if constexpr (has_run_time_levels<component_t<State>>) {
      // After a step on whole numbers, only the newest derivative's place may lack the grid.
      if (!same_shape(engine.state(), engine.input_value(1))) {
        return false;
      }
    }
    return slices::serves(system, engine.state());
  }

  // As the engine's step. If the system throws, the history is lost, but x is as it was.
  template <bool Shown, class System, class Engine, class Time>
  ODEINT_FUZZY_INLINE unsigned step(const System& system, Engine& engine, const case_list& cases,
                                    State& x, Time t, const Time& /*dt*/, step_options options) {
    using pack = pack_of<component_t<State>>;
    State& backup = engine.state();
    State& copy = engine.next_state(false);
    State& newest = engine.input_value(1);
    const bool is_list = cases.is_list();
    const std::size_t size = slices::ends_of(x);
    std::size_t offset = 0;
    const auto on_slices = [&](const auto commit, auto&... terms) ODEINT_FUZZY_KERNEL {
      constexpr bool scans = decltype(commit)::scans;
      lookout<pack, scans> checks;
      const auto advance = [&](std::size_t k, const slice<real>& slope) ODEINT_FUZZY_KERNEL {
        const auto at = [&](State& y) ODEINT_FUZZY_KERNEL {
          return access::storage(component(y, k)).data() + offset;
        };
        slices::store(
            slope, at(newest),
            decltype(commit)::may_exchange && is_list && cases[k] == differentiability::ii);
        offset == 0 ? checks.nesting.begin()
                    : checks.nesting.resume(pack::load(at(copy) - pack::size));
        commit.template advance<slices::width>(checks, at(x), at(backup), at(copy), at(terms)...);
        if (scans && offset + slices::width == size) {
          checks.nesting.end();
        }
      };
      for (; offset < size; offset += slices::width) {
        slicer_.evaluate(system, x, t, offset, advance);
      }
      return checks.findings(copy, options);
    };
    try {
      return engine.template with_commit<Shown>(options, is_list, nullptr, on_slices);
    } catch (...) {
      const auto take_back = [&](auto& u, const auto& old) {
        std::copy_n(access::storage(old).data(), Shown ? offset : 0, access::storage(u).data());
      };
      visit_components(take_back, x, backup);
      return finding::slices_failed;
    }
  }

private:
  slices slicer_;
  bool is_tried_ = false;
};

} // namespace odeint_fuzzy::detail
