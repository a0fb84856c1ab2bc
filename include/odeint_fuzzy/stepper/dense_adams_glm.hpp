#pragma once

#include <boost/numeric/odeint/stepper/generation/make_dense_output.hpp>
#include <utility>

#include <odeint_fuzzy/stepper/adaptive_adams_glm.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/dense_stepper.hpp>

namespace odeint_fuzzy {

/// What odeint's make_dense_output makes of an adaptive_adams_glm. Between steps it gives the
/// corrector's own polynomial, which is continuous and costs no call of the system.
template <class Stepper>
class dense_adams_glm : public detail::dense_stepper<Stepper> {
public:
  explicit dense_adams_glm(Stepper stepper = {})
      : detail::dense_stepper<Stepper>(std::move(stepper)) {}
  dense_adams_glm(const typename Stepper::value_type& abs_error,
                  const typename Stepper::value_type& rel_error, Stepper settings = {})
      : dense_adams_glm(Stepper(abs_error, rel_error, std::move(settings))) {}
  dense_adams_glm(const typename Stepper::value_type& abs_error,
                  const typename Stepper::value_type& rel_error,
                  const typename Stepper::time_type& max_dt, Stepper settings = {})
      : dense_adams_glm(Stepper(abs_error, rel_error, max_dt, std::move(settings))) {}
};

} // namespace odeint_fuzzy

template <class... Parameters>
struct boost::numeric::odeint::get_dense_output<odeint_fuzzy::adaptive_adams_glm<Parameters...>> {
  using type = odeint_fuzzy::dense_adams_glm<odeint_fuzzy::adaptive_adams_glm<Parameters...>>;
};
