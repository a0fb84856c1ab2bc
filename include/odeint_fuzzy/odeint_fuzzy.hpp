#pragma once

// Everything but the plots (observer/svg.hpp) and the adapters under external/.

#include <odeint_fuzzy/adapter/endpoint_system.hpp>
#include <odeint_fuzzy/adapter/integrate.hpp>
#include <odeint_fuzzy/enclosure/enclosure_stepper.hpp>
#include <odeint_fuzzy/extension/extension_solution.hpp>
#include <odeint_fuzzy/extension/extension_stepper.hpp>
#include <odeint_fuzzy/glm/analysis.hpp>
#include <odeint_fuzzy/glm/methods.hpp>
#include <odeint_fuzzy/number/differences.hpp>
#include <odeint_fuzzy/number/functions.hpp>
#include <odeint_fuzzy/number/image.hpp>
#include <odeint_fuzzy/number/lift.hpp>
#include <odeint_fuzzy/number/measures.hpp>
#include <odeint_fuzzy/number/possibility.hpp>
#include <odeint_fuzzy/observer/csv_writer.hpp>
#include <odeint_fuzzy/observer/cut_table.hpp>
#include <odeint_fuzzy/observer/observe_all.hpp>
#include <odeint_fuzzy/observer/progress_bar.hpp>
#include <odeint_fuzzy/observer/recorder.hpp>
#include <odeint_fuzzy/observer/validity_observer.hpp>
#include <odeint_fuzzy/state/named_struct.hpp>
#include <odeint_fuzzy/stepper/adams_glm.hpp>
#include <odeint_fuzzy/stepper/adaptive_bdf_glm.hpp>
#include <odeint_fuzzy/stepper/convergence_study.hpp>
#include <odeint_fuzzy/stepper/dense_adams_glm.hpp>
#include <odeint_fuzzy/system/generic_system.hpp>
#include <odeint_fuzzy/system/inclusion_system.hpp>
#include <odeint_fuzzy/system/time_series.hpp>
#include <odeint_fuzzy/system/with_events.hpp>
