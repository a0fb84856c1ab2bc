#pragma once

#include <boost/numeric/odeint/stepper/detail/rotating_buffer.hpp>
#include <boost/numeric/odeint/util/state_wrapper.hpp>
#include <cstddef>
#include <vector>

#include <odeint_fuzzy/state/detail/comparison.hpp>

namespace odeint_fuzzy::detail {

// A history's past derivatives in the form of odeint's step_storage(). It is a copy, made only for
// those who ask, and what they write to it goes back before the next step.
template <class State, std::size_t Steps>
class lent_storage {
public:
  using buffer =
      boost::numeric::odeint::detail::rotating_buffer<boost::numeric::odeint::state_wrapper<State>,
                                                      Steps>;

  template <class History>
  buffer& lend(History& history) {
    held_.resize(1);
    for (std::size_t j = 0; j < Steps && !is_lent_; ++j) {
      if (const State* derivative = history.past_derivative(j)) {
        held_[0][j].m_v = *derivative;
      }
    }
    is_lent_ = true;
    return held_[0];
  }

  template <class History>
  void take_back(History& history) {
    for (std::size_t j = 0; j < Steps && is_lent_; ++j) {
      if (State* derivative = history.past_derivative(j)) {
        if (!same_shape(*derivative, held_[0][j].m_v)) {
          is_lent_ = false;
          fail("entry ", j, " of step_storage() no longer has the shape of the state");
        }
        *derivative = held_[0][j].m_v;
      }
    }
    is_lent_ = false;
  }

private:
  // On the heap, and at the same address after an assignment.
  std::vector<buffer> held_;
  bool is_lent_ = false;
};

} // namespace odeint_fuzzy::detail
