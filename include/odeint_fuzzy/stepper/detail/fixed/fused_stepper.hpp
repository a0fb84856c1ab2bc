#pragma once

#include <algorithm>
#include <cstddef>

#include <odeint_fuzzy/number/differentiability.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/commit.hpp>
#include <odeint_fuzzy/system/detail/slicer.hpp>

namespace odeint_fuzzy::detail {

// Adams-Bashforth steps on a generic system, by loop fusion: each slice of the derivative goes from
// the system's registers straight into the new state. It works on the engine's own buffers.
// Its steps return false if the system throws; the history is then lost, but not the state.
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

  template <class System, class History, class Time>
  ODEINT_FUZZY_FLATTEN bool shown_step(const System& system, History& history,
                                       const case_list& cases, State& x, Time t,
                                       unsigned& findings) {
    std::size_t offset = 0;
    try {
      findings = step<true>(system, history.engine, history.options, cases, x, t, offset);
      return true;
    } catch (...) {
      take_back(x, history.engine.state(), offset);
      return false;
    }
  }

  // Steps n up to `last`. It stops at one with findings, which it does not accept.
  template <class System, class Engine, class Times>
  ODEINT_FUZZY_FLATTEN bool steps(const System& system, Engine& engine, step_options options,
                                  const case_list& cases, Times time, std::size_t& n,
                                  std::size_t last, unsigned& findings) {
    try {
      for (; n < last; ++n) {
        std::size_t offset = 0;
        findings = step<false>(system, engine, options, cases, engine.state(), time(n), offset);
        if (ODEINT_FUZZY_RARELY(findings != 0)) {
          break;
        }
        engine.accept(false);
      }
      return true;
    } catch (...) {
      return false;
    }
  }

private:
  // `offset` follows the slice that is being worked on.
  template <bool Shown, class System, class Engine, class Time>
  ODEINT_FUZZY_INLINE unsigned step(const System& system, Engine& engine, step_options options,
                                    const case_list& cases, State& x, const Time& t,
                                    std::size_t& offset) {
    using pack = pack_of<component_t<State>>;
    State& backup = engine.state();
    State& copy = engine.next_state(false);
    State& newest = engine.input_value(1);
    unsigned found = 0;
    pack total = pack::of(0);
    const auto pass = [&](auto any_exchange) ODEINT_FUZZY_KERNEL {
      const auto on_slices = [&](const auto commit, auto&... terms) ODEINT_FUZZY_KERNEL {
        const auto advance = [&](std::size_t k, const slice<real>& slope) ODEINT_FUZZY_KERNEL {
          const auto at = [&](State& y) ODEINT_FUZZY_KERNEL {
            return access::storage(component(y, k)).data() + offset;
          };
          slices::store(slope, at(newest),
                        any_exchange && cases.is_list() && cases[k] == differentiability::ii);
          pack sum = pack::of(-real(0));
          commit.template advance<pack, slices::width>(
              any_exchange && options.exchange_sum, found,
              [&](std::size_t, const pack& next) ODEINT_FUZZY_KERNEL { sum = sum + next; }, at(x),
              at(backup), at(copy), at(terms)...);
          total = total + sum;
        };
        for (const std::size_t size = slices::ends_of(x); offset < size; offset += slices::width) {
          slicer_.evaluate(system, x, t, offset, advance);
        }
      };
      engine.template with_commit<Shown>(options, nullptr, on_slices);
    };
    if (options.exchange_sum || cases.is_list()) {
      pass(std::true_type{});
    } else {
      pass(std::false_type{});
    }
    bool is_inverted = false;
    if (options.watch_gaps) {
      visit_components(
          [&](const auto& u) ODEINT_FUZZY_KERNEL { is_inverted |= may_be_inverted(u); }, copy);
    }
    return found | (any_non_finite(total) ? finding::non_finite : 0) |
           (is_inverted ? finding::negative_gap : 0);
  }

  ODEINT_FUZZY_COLD static void take_back(State& x, const State& backup, std::size_t ends) {
    visit_components(
        [&](auto& u, const auto& old) {
          std::copy_n(access::storage(old).data(), ends, access::storage(u).data());
        },
        x, backup);
  }

  slices slicer_;
  bool is_tried_ = false;
};

} // namespace odeint_fuzzy::detail
