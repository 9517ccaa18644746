#include "reactor.h"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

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

struct Reactor::Integrator {
  Integrator(Reactor &reactor, sunindextype size) {
    context = silent_context();
    state = N_VNew_Serial(size, context);
    floors = N_VClone(state);
    N_VConst(0, state);
    matrix = SUNDenseMatrix(size, size, context);
    solver = SUNLinSol_Dense(state, matrix, context);
    memory = CVodeCreate(CV_BDF, context);
    const auto slopes = [](double /*time*/, N_Vector y, N_Vector result, void *owner) {
      static_cast<const Reactor *>(owner)->slopes(N_VGetArrayPointer(y),
                                                  N_VGetArrayPointer(result));
      // A positive status asks for a shorter step.
      return std::isfinite(N_VL1Norm(result)) ? 0 : 1;
    };
    CVodeInit(memory, slopes, 0, state);
    CVodeSetUserData(memory, &reactor);
    CVodeSetLinearSolver(memory, solver, matrix);
    CVodeSetMaxNumSteps(memory, 100000);
#if SUNDIALS_VERSION_MAJOR < 7
    CVodeSetErrFile(memory, nullptr);
#endif
  }
  Integrator(const Integrator &) = delete;
  Integrator &operator=(const Integrator &) = delete;

  ~Integrator() {
    CVodeFree(&memory);
    SUNLinSolFree(solver);
    SUNMatDestroy(matrix);
    N_VDestroy(floors);
    N_VDestroy(state);
    SUNContext_Free(&context);
  }

  SUNContext context = nullptr;
  N_Vector state, floors;
  SUNMatrix matrix;
  SUNLinearSolver solver;
  void *memory;
};

Reactor::Reactor(std::vector<const RateLaw *> all, double tolerance)
    : laws(std::move(all)), tolerance(tolerance) {
  constexpr std::size_t none = -1;
  for (const RateLaw *law : laws)
    for (const RateLaw::Part &part : law->changes) {
      place_of.resize(std::max<std::size_t>(place_of.size(), part.species.index + 1), none);
      if (place_of[part.species.index] == none) {
        place_of[part.species.index] = species.size();
        species.push_back(part.species);
      }
    }
  integrator = std::make_unique<Integrator>(*this, species.size() + 1);
}

Reactor::~Reactor() = default;

void Reactor::slopes(const double *state, double *result) const {
  const std::size_t n = species.size();
  std::fill_n(result, n + 1, 0);
  for (std::size_t k = 0; k < laws.size(); ++k) {
    const double rate =
        factors[2 * k] *
        laws[k]->speed([&](Field<Scalar> c) { return state[place_of[c.index]]; }, state[n]);
    for (const RateLaw::Part &part : laws[k]->changes)
      result[place_of[part.species.index]] += part.amount * rate;
    result[n] += factors[2 * k + 1] * rate;
  }
}

const std::vector<double> &Reactor::advance(const std::vector<double> &task, double time) {
  // Factors that follow the iterations would fill the memory.
  if (std::exchange(known_time, time) != time || known.size() > 4000000)
    known.clear();
  const std::size_t n = species.size();
  if (!std::all_of(task.begin(), task.end(), [](double value) { return std::isfinite(value); }))
    return known.try_emplace({}, n + 1, NAN).first->second;
  const auto [place, is_new] = known.try_emplace(task, n + 1, NAN);
  if (!is_new)
    return place->second;

  const double step = task[n + 1];
  factors = &task[n + 2];
  double *state = N_VGetArrayPointer(integrator->state),
         *floors = N_VGetArrayPointer(integrator->floors);
  std::copy_n(task.begin(), n + 1, state);
  double largest = 0;
  for (std::size_t i = 0; i < n; ++i)
    largest = std::max(largest, std::abs(state[i]));
  // Where all concentrations are zero, only sources set a scale.
  slopes(state, floors);
  for (std::size_t i = 0; largest == 0 && i < n; ++i)
    largest = step * std::abs(floors[i]);
  const double temperature = std::max({std::abs(state[n]), step * std::abs(floors[n]), 1e-100});
  std::fill_n(floors, n, std::max(1e-6 * tolerance * largest, 1e-100));
  floors[n] = state[n] != 0 ? tolerance * std::abs(state[n]) : 1e-6 * tolerance * temperature;

  double reached = 0;
  CVodeReInit(integrator->memory, 0, integrator->state);
  CVodeSVtolerances(integrator->memory, tolerance, integrator->floors);
  if (CVode(integrator->memory, step, integrator->state, &reached, CV_NORMAL) == CV_SUCCESS)
    place->second.assign(state, state + n + 1);
  return place->second;
}

} // namespace convecta
