#include "app/program.h"

int main(int argc, char **argv) { return convecta::internal::run_program(argc, argv); }
