#pragma once

#include <boost/numeric/odeint/stepper/generation/make_dense_output.hpp>

#include <odeint_fuzzy/stepper/adaptive_adams_glm.hpp>
#include <odeint_fuzzy/stepper/detail/adaptive/dense_stepper.hpp>

namespace odeint_fuzzy {

/// What odeint's make_dense_output makes of an adaptive_adams_glm. Between steps it gives the
/// corrector's own polynomial, which is continuous and costs no call of the system.
template <class Stepper>
class dense_adams_glm : public detail::dense_stepper<Stepper> {
public:
  using detail::dense_stepper<Stepper>::dense_stepper;
};

template <class Stepper>
dense_adams_glm(Stepper) -> dense_adams_glm<Stepper>;
template <class Stepper>
dense_adams_glm(const typename Stepper::value_type&, const typename Stepper::value_type&, Stepper)
    -> dense_adams_glm<Stepper>;
template <class Stepper>
dense_adams_glm(const typename Stepper::value_type&, const typename Stepper::value_type&,
                const typename Stepper::time_type&, Stepper) -> dense_adams_glm<Stepper>;

} // namespace odeint_fuzzy

template <class... Parameters>
struct boost::numeric::odeint::get_dense_output<odeint_fuzzy::adaptive_adams_glm<Parameters...>> {
  using type = odeint_fuzzy::dense_adams_glm<odeint_fuzzy::adaptive_adams_glm<Parameters...>>;
};
