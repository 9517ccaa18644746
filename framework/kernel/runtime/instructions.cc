#include "runtime/instructions.h"

#include <convecta/simd.h>

const char *const convecta::internal::kernel_instructions = CONVECTA_INSTRUCTIONS;
