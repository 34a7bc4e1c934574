/* The commands of the `knotwave` program. */
#ifndef KW_CLI_COMMAND_H
#define KW_CLI_COMMAND_H

#include "lib/arena.h"
#include "lib/fail.h"

/* main() prints `help` for --help, and otherwise calls `run` with argv[0] the command's name. It then prints
 * the error, if any, turns the status into an exit status and releases the arena. */
typedef struct kw_command {
    const char *name;
    const char *summary;
    const char *help;
    kw_status (*run)(kw_arena *arena, int argc, char **argv, kw_error *error);
} kw_command;

extern const kw_command kw_solve_command, kw_converge_command, kw_sweep_command, kw_basis_command;

#endif
