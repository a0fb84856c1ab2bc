#pragma once

#include <array>
#include <cstddef>
#include <limits>

#include <odeint_fuzzy/adapter/detail/passes.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/step_control.hpp>

namespace odeint_fuzzy::detail {

// For the order below, the order itself and the one above: the weights of the past derivatives in
// the corrector less the predictor, and last that of the new one.
template <class Real>
using adams_error_weights = std::array<std::array<Real, max_adaptive_order + 1>, 3>;

// Corrects one component, and adds its errors at the three orders (Milne's device) to `errors`.
template <class Real, std::size_t... Past>
struct adams_corrector {
  const adams_error_weights<Real>& weights;
  Real absolute, relative;

  template <class Crisp, class... Derivatives>
  void operator()(std::array<running_max, 3>& errors, Crisp& next, const Crisp& old,
                  const Derivatives&... derivatives) const {
    const auto constant = [](const Real& x) { return x; };
    next += difference<Crisp>(constant, weights[1], derivatives...);
    const Real unit = floor() + relative * larger(magnitude(old), magnitude(next));
    for (std::size_t q = 0; q < 3; ++q) {
      // unit * 0 is NaN after an overflow.
      errors[q].include(Real(
          magnitude(difference<Crisp>(constant, weights[q], derivatives...)) / unit + unit * 0));
    }
  }

  // The other two orders only guide the next step, and are tried on the worst pack and the first.
  template <class T, std::size_t L, class... Derivatives>
  ODEINT_FUZZY_OUTLINE void operator()(std::array<running_max, 3>& errors, fuzzy_number<T, L>& next,
                                       const fuzzy_number<T, L>& old,
                                       const Derivatives&... derivatives) const {
    auto& storage = access::storage(next);
    storage.make_room_for(storage, access::storage(old), access::storage(derivatives)...);
    on_ends<pack_of<fuzzy_number<T, L>>>(errors, storage.size(), storage.data(),
                                         access::storage(old).read(),
                                         access::storage(derivatives).read()...);
  }

private:
  Real floor() const { return absolute + (std::numeric_limits<Real>::min)(); }

  template <class Ends, class Constant, class Row, class... Older>
  ODEINT_FUZZY_INLINE static Ends difference(Constant constant, const Row& row, const Ends& newest,
                                             const Older&... older) {
    return Ends(
        ((constant(static_cast<Real>(ODEINT_FUZZY_EMPTY_SUM)) + constant(row.back()) * newest) +
         ... + (constant(row[Past]) * older)));
  }

  template <class Pack, class View, class... Views>
  ODEINT_FUZZY_INLINE void on_ends(std::array<running_max, 3>& errors, std::size_t size, Real* next,
                                   View old, Views... derivatives) const {
    const auto constant = [](const Real& x) ODEINT_FUZZY_KERNEL { return Pack::of(x); };
    const auto difference_at = [&](const auto& row, std::size_t i) ODEINT_FUZZY_KERNEL {
      return difference<Pack>(constant, row, derivatives.template at<Pack>(i)...);
    };
    const auto unit_at = [least = constant(floor()), share = constant(relative), old](
                             std::size_t i, const Pack& corrected) ODEINT_FUZZY_KERNEL {
      return least + share * lane_max(magnitudes(old.template at<Pack>(i)), magnitudes(corrected));
    };
    // A copy, so that the weights stay in registers beside the stores.
    const std::array<Real, sizeof...(Past) + 1> row{weights[1][Past]..., weights[1].back()};
    Pack total = Pack::of(0);
    // A little above the error so far, which spares most packs a division.
    Pack bound = Pack::of(0);
    std::size_t worst = 0;
    for (std::size_t i = 0; i < size; i += Pack::size) {
      const Pack correction = difference_at(row, i);
      const Pack corrected = Pack::load(next + i) + correction;
      corrected.store(next + i);
      total = total + corrected * Pack::of(0);
      const Pack unit = unit_at(i, corrected);
      if (ODEINT_FUZZY_RARELY((bound * unit - magnitudes(correction)).any_negative())) {
        bound = Pack::of(
            largest_lane(lane_max(bound, magnitudes(correction) / unit * constant(Real(1.0625)))));
        worst = i;
      }
    }
    errors[1].include(largest_lane(bound + total));
    for (const std::size_t q : {0U, 2U}) {
      const auto error_at = [&](std::size_t i) {
        return magnitudes(difference_at(weights[q], i)) / unit_at(i, Pack::load(next + i));
      };
      errors[q].include(largest_lane(lane_max(error_at(0), error_at(worst))));
    }
  }
};

} // namespace odeint_fuzzy::detail
