#pragma once

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <stdexcept>

namespace bench {

// CVODE's Adams method with plain iteration, or its BDF with a dense Jacobian by differences.
// system(x, dxdt, t) takes pointers.
template <class System, class State>
void integrate_with_cvode(System system, State& x, double end, double relative, double absolute,
                          int method) {
  static SUNContext context = [] {
    SUNContext made = nullptr;
    SUNContext_Create({}, &made);
    return made;
  }();
  const CVRhsFn call = [](double t, N_Vector y, N_Vector dydt, void* f) {
    (*static_cast<System*>(f))(NV_DATA_S(y), NV_DATA_S(dydt), t);
    return 0;
  };
  N_Vector y = N_VMake_Serial(static_cast<sunindextype>(x.size()), x.data(), context);
  void* solver = CVodeCreate(method, context);
  CVodeInit(solver, call, 0, y);
  CVodeSetUserData(solver, &system);
  CVodeSStolerances(solver, relative, absolute);
  SUNNonlinearSolver iteration = nullptr;
  SUNMatrix matrix = nullptr;
  SUNLinearSolver elimination = nullptr;
  if (method == CV_ADAMS) {
    iteration = SUNNonlinSol_FixedPoint(y, 0, context);
    CVodeSetNonlinearSolver(solver, iteration);
  } else {
    matrix = SUNDenseMatrix(NV_LENGTH_S(y), NV_LENGTH_S(y), context);
    elimination = SUNLinSol_Dense(y, matrix, context);
    CVodeSetLinearSolver(solver, elimination, matrix);
  }
  CVodeSetMaxNumSteps(solver, 1'000'000);
  double t = 0;
  const int status = CVode(solver, end, y, &t, CV_NORMAL);
  CVodeFree(&solver);
  SUNNonlinSolFree(iteration);
  SUNLinSolFree(elimination);
  SUNMatDestroy(matrix);
  N_VDestroy(y);
  if (status < 0) {
    throw std::runtime_error("CVODE failed");
  }
}

} // namespace bench
