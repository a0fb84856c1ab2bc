#pragma once

#include <array>
#include <cstddef>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include <odeint_fuzzy/system/detail/slice.hpp>
#include <odeint_fuzzy/system/generic_system.hpp>

namespace odeint_fuzzy::detail {

template <class S>
inline constexpr bool is_flat_state = is_number<S>;
template <class Number, std::size_t N>
inline constexpr bool is_flat_state<std::array<Number, N>> = is_number<Number>&& N > 0;
template <class Number, class Allocator>
inline constexpr bool is_flat_state<std::vector<Number, Allocator>> = is_number<Number>;

template <class State>
ODEINT_FUZZY_INLINE auto& component(State& x, [[maybe_unused]] std::size_t k) {
  if constexpr (is_number<std::remove_const_t<State>>) {
    return x;
  } else {
    return x[k];
  }
}

// Runs a generic system on one slice of a state after another.
template <class State>
class slicer {
  using real = real_t<State>;
  using number = component_t<State>;

public:
  static constexpr std::size_t width = slice_ends<real>;

  // Numbers that fill no more than a slice are in the registers as they are.
  template <class System>
  static constexpr bool can_pay =
      is_generic<System>&& is_flat_state<State>&& ends_in_a_line<real> == width &&
      (has_run_time_levels<number> || sizeof(number) > line_bytes);

  // Has the compiler check the system's promise, also where no slice will run.
  template <class System, class Time>
  static void check_promise() {
    if constexpr (is_generic<System> && is_flat_state<State>) {
      static_cast<void>(&slicer::evaluate_none<System, Time>);
    }
  }

  static auto ends_of(const State& x) { return access::storage(component(x, 0)).size(); }

  // Whether x's components and the fuzzy parameters all have one grid, and a block for it.
  template <class System>
  static bool serves(const System& system, const State& x) {
    if constexpr (has_run_time_levels<number>) {
      bool alike = count_components(x) > 0 && access::storage(component(x, 0)).has_grid();
      const auto compare = [&](const auto& whole, bool may_be_crisp) {
        if constexpr (is_fuzzy_state<std::decay_t<decltype(whole)>>) {
          visit_components(
              [&](const number& u) {
                alike = alike && access::storage(u).holds_a_block() &&
                        (same_shape(u, component(x, 0)) ||
                         (may_be_crisp && !access::storage(u).has_grid()));
              },
              whole);
        }
      };
      compare(x, false);
      std::apply([&](const auto&... each) { (compare(each, true), ...); },
                 system_access::parameters(system));
      return alike;
    } else {
      return count_components(x) > 0;
    }
  }

  void reserve([[maybe_unused]] const State& x) {
    if constexpr (!is_number<State> && !is_short_array<State>) {
      x_.resize(x.size());
      dxdt_.resize(x.size());
    }
  }

  // Calls use(k, derivative) for each component, on the slice that begins at `offset`.
  template <class System, class Time, class Use>
  ODEINT_FUZZY_INLINE void evaluate(const System& system, const State& x, const Time& t,
                                    std::size_t offset, Use use) {
    if constexpr (is_number<State>) {
      slice<real> dxdt{};
      call(system, sliced(x, offset), dxdt, t, offset);
      use(0, dxdt);
    } else if constexpr (is_short_array<State>) {
      std::array<slice<real>, std::tuple_size_v<State>> dxdt{};
      call(system, sliced(x, offset), dxdt, t, offset);
      use_each(dxdt, use, std::make_index_sequence<std::tuple_size_v<State>>{});
    } else {
      reserve(x);
      for (std::size_t k = 0; k < x.size(); ++k) {
        x_[k] = slice_at(x[k], offset);
        dxdt_[k] = {};
      }
      call(system, x_, dxdt_, t, offset);
      if (dxdt_.size() != x.size()) {
        throw needs_whole_numbers{};
      }
      for (std::size_t k = 0; k < x.size(); ++k) {
        use(k, dxdt_[k]);
      }
    }
  }

  // Sets the slices of dxdt from `first` to `last`.
  template <class System, class Time>
  ODEINT_FUZZY_FLATTEN void evaluate_into(const System& system, const State& x, State& dxdt, Time t,
                                          std::size_t first, std::size_t last) {
    for (std::size_t offset = first; offset < last; offset += width) {
      evaluate(system, x, t, offset,
               [&](std::size_t k, const slice<real>& derivative) ODEINT_FUZZY_KERNEL {
                 store(derivative, access::storage(component(dxdt, k)).data() + offset, false);
               });
    }
  }

  template <class Slice>
  ODEINT_FUZZY_INLINE static void store(const Slice& part, real* to, bool exchanged) {
    using pack = pack_of<decltype(part.value)>;
    const auto& storage = access::storage(part.value);
    for_each_offset<pack>(storage.size(), [&](std::size_t i) ODEINT_FUZZY_KERNEL {
      const pack ends = pack::load(storage.data() + i);
      (exchanged ? ends.exchanged() : ends).store(to + i);
    });
  }

private:
  template <class System, class Time>
  void evaluate_none(const System& system, const State& x, const Time& t) {
    evaluate(system, x, t, 0, [](std::size_t, const slice<real>&) {});
  }

  template <class System, class Slices, class Time>
  ODEINT_FUZZY_INLINE static void call(const System& system, const Slices& x, Slices& dxdt,
                                       const Time& t, std::size_t offset) {
    std::apply(
        [&](const auto&... each) ODEINT_FUZZY_KERNEL {
          static_assert(
              std::is_invocable_v<decltype(system_access::function(system)), const Slices&, Slices&,
                                  const Time&, decltype(as_lvalue(sliced(each, 0)))...>,
              "a generic system must be a template: declare x, dxdt and its fuzzy parameters auto");
          system_access::function(system)(x, dxdt, t, as_lvalue(sliced(each, offset))...);
        },
        system_access::parameters(system));
  }

  template <class T>
  static const T& as_lvalue(const T& value) {
    return value;
  }

  template <class Slices, class Use, std::size_t... K>
  ODEINT_FUZZY_INLINE static void use_each(const Slices& dxdt, Use& use,
                                           std::index_sequence<K...> /*components*/) {
    (use(K, dxdt[K]), ...);
  }

  // For states that are not written out. Empty otherwise.
  std::vector<std::conditional_t<is_flat_state<State>, slice<real>, char>> x_, dxdt_;
};

} // namespace odeint_fuzzy::detail
