// Another path to this header.
#pragma once

#include <convecta/advanced/experiment.h>
