// What the program does with a case. Each returns whether its checks hold.
#pragma once

#include "app/case.h"

namespace convecta::internal {

bool run_case(Case &problem, bool with_checks, Log &log);
bool validate_case(Case &problem, Log &log);
bool check_jacobian_of_case(Case &problem, Log &log);

} // namespace convecta::internal
