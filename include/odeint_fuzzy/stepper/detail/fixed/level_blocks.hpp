#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <thread>
#include <utility>
#include <vector>

#include <odeint_fuzzy/adapter/detail/passes.hpp>
#include <odeint_fuzzy/stepper/detail/fixed/commit.hpp>
#include <odeint_fuzzy/system/detail/race.hpp>
#include <odeint_fuzzy/system/detail/slicer.hpp>

// Many Adams-Bashforth steps on a large state at once, a few levels at a time.
//
// The levels of a generic system do not depend on each other. A block is one slice of every
// component, with its history. It is copied out of the engine, takes all the steps while it stays
// in the cache, and is copied back. Threads take whole blocks. The arithmetic is the engine's
// `commit`, so the results have the bits of single steps.
//
// A block that throws, or leaves a value that is not finite, is thrown away, and single steps then
// find the error. The cuts nest, so that happens in the block of the support first. No other is
// copied back before that one has passed.
namespace odeint_fuzzy::detail {

template <class State, std::size_t Steps>
class level_blocks {
  using real = real_t<State>;
  using slices = slicer<State>;
  using block = typename slices::shape;
  using clock = std::chrono::steady_clock;
  using seconds = std::chrono::duration<double>;

public:
  // The engine has taken the steps; it is as it was; or it has its state, but no history.
  enum class outcome : unsigned char { taken, declined, spoiled };

  // Fewer do not pay for the copies.
  static constexpr std::size_t fewest_steps = 8, fewest_components = 32;

  static bool may_pay(const State& x) {
    return count_components(x) >= fewest_components && race::pinned != race::way::whole;
  }

  // Takes a step from each of `times`. It declines if one would take longer than is `usual`,
  // as it does where the system spends its time on functions of t, which each block repeats.
  template <class Algebra, class System, class Engine, class Times>
  outcome advance(Algebra& algebra, const System& system, Engine& engine, const Times& times,
                  seconds usual) {
    const std::size_t count = slices::ends_of(engine.state()) / slices::width;
    // Together their blocks are no larger than two states.
    const std::size_t most_workers = 2 * count / (Steps + 1);
    if (most_workers == 0) {
      return outcome::declined;
    }
    std::atomic<std::size_t> next{0};
    std::atomic<outcome> result{outcome::taken};
    std::atomic<bool> knows_the_support{false};
    const auto work = [&](worker& own) {
      for (std::size_t n = next++; n < count && result == outcome::taken; n = next++) {
        const bool passes = own.run(system, engine, n * slices::width, times);
        if (n == 0) {
          // The copies add about a fifth.
          const bool pays =
              1.2 * own.step_time * count < usual || race::pinned == race::way::slices;
          result = passes && pays ? outcome::taken : outcome::declined;
          knows_the_support = true;
        }
        while (!knows_the_support) {
          std::this_thread::yield();
        }
        if (result == outcome::taken && !passes) {
          result = outcome::spoiled;
        } else if (result == outcome::taken) {
          own.store(engine, n * slices::width);
        }
      }
    };
    if constexpr (is_serial<Algebra>) {
      workers_.resize(1);
      work(workers_.front());
    } else {
      workers_.resize(most_workers);
      algebra.for_each1(workers_, work);
    }
    if (result == outcome::taken) {
      std::swap(engine.state(), engine.input_value(1));
    }
    return result;
  }

private:
  // One thread's block.
  class worker {
  public:
    seconds step_time{};

    template <class System, class Engine, class Times>
    bool run(const System& system, Engine& engine, std::size_t offset,
             const Times& times) noexcept {
      try {
        const auto slice_of = [offset](const auto& u) { return slice_at(u, offset); };
        load(engine, slice_of);
        auto& parameters = slicer_.template held<arguments<System, slice<real>>>();
        parameters.assign(parameters_of(system), slice_of);
        const auto began = clock::now();
        const bool is_finite = std::all_of(times.begin(), times.end(), [&](const auto& t) {
          return step(system, parameters, engine, t, std::make_index_sequence<Steps>{});
        });
        step_time = seconds(clock::now() - began) / times.size();
        return is_finite;
      } catch (...) {
        return false;
      }
    }

    // The new state goes where the next derivative will, so the old one outlasts a failure.
    template <class Engine>
    void store(Engine& engine, std::size_t offset) {
      for (std::size_t j = 1; j <= Steps; ++j) {
        State& whole = engine.input_value(j);
        for_each_value<slice<real>>(
            j == 1 ? state() : slope(j - 1), [&](std::size_t k, const slice<real>& part) {
              real* const ends = access::storage(component(whole, k)).data();
              slices::store(part, ends + offset, false);
            });
      }
    }

  private:
    block& state() { return buffers_[Steps]; }
    // The derivative so many steps back. That of this step is zero until the system is called.
    block& slope(std::size_t back) { return buffers_[(newest_ + back) % Steps]; }

    template <class Engine, class SliceOf>
    void load(Engine& engine, SliceOf slice_of) {
      buffers_.resize(Steps + 1);
      assign_values<slice<real>>(state(), engine.state(), slice_of);
      assign_values<slice<real>>(slope(0), engine.state(),
                                 [](const auto&) { return slice<real>(0); });
      for (std::size_t back = 1; back < Steps; ++back) {
        assign_values<slice<real>>(slope(back), engine.input_value(back + 1), slice_of);
      }
    }

    // False if the new state is not finite.
    template <class System, class Parameters, class Engine, class Time, std::size_t... Term>
    ODEINT_FUZZY_FLATTEN bool step(const System& system, const Parameters& parameters,
                                   Engine& engine, const Time t,
                                   std::index_sequence<Term...> /*terms*/) {
      parameters.pass(parameters_of(system), function_of(system), std::as_const(state()), slope(0),
                      t);
      const std::size_t size = count_values<slice<real>>(state());
      require_components<slice<real>>(slope(0), size);
      const auto ends = [](slice<real>& part) { return access::storage(part.value).data(); };
      slice<real>* const x = &state()[0];
      // The oldest first, as in the engine. Its place then serves the next step's derivative.
      const std::array<slice<real>*, Steps> terms{&slope(Steps - 1 - Term)[0]...};
      newest_ = (newest_ + Steps - 1) % Steps;
      return engine.template with_commit<false>(
          {}, false, nullptr, [&](const auto commit, auto&...) {
            lookout<pack_of<component_t<State>>, decltype(commit)::scans> checks;
            for (std::size_t k = 0; k < size; ++k) {
              commit.template advance<slices::width>(checks, ends(x[k]), ends(x[k]), ends(x[k]),
                                                     ends(terms[Term][k])...);
              terms[0][k] = slice<real>(0);
            }
            return !any_non_finite(checks.total);
          });
    }

    slices slicer_;
    std::vector<block> buffers_;
    std::size_t newest_ = 0;
  };

  std::vector<worker> workers_;
};

} // namespace odeint_fuzzy::detail
