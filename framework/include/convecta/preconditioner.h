// Another path to this header.
#pragma once

#include <convecta/advanced/preconditioner.h>
