#include <convecta/advanced/ode.h>

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace convecta {
namespace {

/// A failed step is reported by its result, and is to print nothing. Before SUNDIALS 7, that is a
/// setting of the integrator.
SUNContext silent_context() {
  SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR < 7
  SUNContext_Create(nullptr, &context);
#else
  SUNContext_Create(SUN_COMM_NULL, &context);
  SUNContext_ClearErrHandlers(context);
  SUNLogger logger = nullptr;
  SUNContext_GetLogger(context, &logger);
  SUNLogger_SetWarningFilename(logger, "/dev/null");
#endif
  return context;
}

} // namespace

struct StiffIntegrator::Workspace {
  Workspace(sunindextype size, Rates own_rates) : rates(std::move(own_rates)) {
    context = silent_context();
    state = N_VNew_Serial(size, context);
    floors = N_VClone(state);
    N_VConst(0, state);
    matrix = SUNDenseMatrix(size, size, context);
    solver = SUNLinSol_Dense(state, matrix, context);
    memory = CVodeCreate(CV_BDF, context);
    const auto slopes = [](double /*time*/, N_Vector y, N_Vector result, void *owner) {
      static_cast<const Workspace *>(owner)->rates(N_VGetArrayPointer(y),
                                                   N_VGetArrayPointer(result));
      // A positive status asks for a shorter step.
      return std::isfinite(N_VL1Norm(result)) ? 0 : 1;
    };
    CVodeInit(memory, slopes, 0, state);
    CVodeSetUserData(memory, this);
    CVodeSetLinearSolver(memory, solver, matrix);
    CVodeSetMaxNumSteps(memory, 100000);
#if SUNDIALS_VERSION_MAJOR < 7
    CVodeSetErrFile(memory, nullptr);
#endif
  }
  Workspace(const Workspace &) = delete;
  Workspace &operator=(const Workspace &) = delete;

  ~Workspace() {
    CVodeFree(&memory);
    SUNLinSolFree(solver);
    SUNMatDestroy(matrix);
    N_VDestroy(floors);
    N_VDestroy(state);
    SUNContext_Free(&context);
  }

  Rates rates;
  SUNContext context = nullptr;
  N_Vector state, floors;
  SUNMatrix matrix;
  SUNLinearSolver solver;
  void *memory;
};

StiffIntegrator::StiffIntegrator(std::size_t size, Rates rates)
    : workspace(std::make_unique<Workspace>(size, std::move(rates))) {}

StiffIntegrator::~StiffIntegrator() = default;

void StiffIntegrator::start(const std::vector<double> &y, double tolerance,
                            const std::vector<double> &floors) {
  const auto size = static_cast<std::size_t>(N_VGetLength(workspace->state));
  if (y.size() != size || floors.size() != size)
    throw std::invalid_argument("A StiffIntegrator needs a value and a floor for each equation.");
  std::copy(y.begin(), y.end(), N_VGetArrayPointer(workspace->state));
  std::copy(floors.begin(), floors.end(), N_VGetArrayPointer(workspace->floors));
  CVodeReInit(workspace->memory, 0, workspace->state);
  CVodeSVtolerances(workspace->memory, tolerance, workspace->floors);
}

std::vector<double> StiffIntegrator::advance(double time) {
  double reached = 0;
  std::vector<double> y(N_VGetLength(workspace->state), NAN);
  if (time == 0 ||
      CVode(workspace->memory, time, workspace->state, &reached, CV_NORMAL) == CV_SUCCESS)
    std::copy_n(N_VGetArrayPointer(workspace->state), y.size(), y.begin());
  return y;
}

} // namespace convecta
