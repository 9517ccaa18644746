// Whether this processor can run code that was compiled for a set of instructions.
#pragma once

#include <cstring>

namespace convecta::internal {

/// The CONVECTA_INSTRUCTIONS of the kernel's library. Reading it runs none of the library's code.
extern const char *const kernel_instructions;

/// For a value of CONVECTA_INSTRUCTIONS. Each caller has a copy of its own, compiled as it is,
/// which works before any library has been initialized.
[[gnu::always_inline]] inline bool processor_runs([[maybe_unused]] const char *instructions) {
#ifdef __x86_64__
  __builtin_cpu_init();
  if (std::strstr(instructions, "AVX-512") != nullptr)
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  if (std::strstr(instructions, "AVX2") != nullptr)
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           __builtin_cpu_supports("bmi2");
  if (std::strstr(instructions, "AVX") != nullptr)
    return __builtin_cpu_supports("avx");
  if (std::strstr(instructions, "SSE4.2") != nullptr)
    return __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt");
#endif
  return true;
}

} // namespace convecta::internal
