/* The `knotwave` program: finds the command, and turns its status into an exit status. */
#include "solver/cli/command.h"
#include "solver/cli/terminal.h"
#include "solver/formula/parse.h"
#include "solver/report/output.h"

#include <knotwave/solver.h>

#include <string.h>
#include <unistd.h>

static const kw_command *const commands[] = {&kw_solve_command, &kw_converge_command, &kw_sweep_command,
                                             &kw_basis_command, NULL};

static const char examples[] =
    "\nExamples:\n"
    "  knotwave solve problems/hydrogen.yaml\n"
    "  knotwave solve problems/hydrogen.yaml --set l=2 --plot states.svg\n"
    "  echo '{potential: x^2/2, domain: [-inf, inf]}' | knotwave solve -\n"
    "\n'knotwave COMMAND --help' tells more, and 'knotwave --version' gives the version.\n"
    "Exit status: 0 solved, 1 the request could not be met, 2 bad usage or a bad file.\n";

static void print_overview(FILE *stream) {
    fputs("Usage: knotwave COMMAND [FILE] [OPTIONS]\n\n"
          "Solves eigenproblems and boundary-value problems in one variable, on B-splines.\n\nCommands:\n",
          stream);
    for (const kw_command *const *command = commands; *command; command++)
        fprintf(stream, "  %-10s%s\n", (*command)->name, (*command)->summary);
    fputs(examples, stream);
}

static kw_status find_command(const char *name, const kw_command **found, kw_error *error) {
    const char *nearest = NULL;
    for (const kw_command *const *command = commands; *command; command++) {
        *found = *command;
        if (strcmp(name, (*command)->name) == 0)
            return KW_OK;
        if (kw_spelling_distance(name, (*command)->name) <= 2)
            nearest = (*command)->name;
    }
    if (nearest)
        return KW_FAIL(error, KW_INVALID, "unknown command '%s'; did you mean '%s'?", name, nearest);
    if (access(name, F_OK) == 0)
        return KW_FAIL(error, KW_INVALID, "unknown command '%s'; did you mean 'knotwave solve %s'?", name,
                       name);
    return KW_FAIL(error, KW_INVALID, "unknown command '%s'; see 'knotwave --help'", name);
}

static bool has_flag(int argc, char **argv, const char *name, const char *short_name) {
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], name) == 0 || strcmp(argv[i], short_name) == 0)
            return true;
    return false;
}

/* `topic` is a command's name, or NULL. */
static kw_status print_help(const char *topic, kw_error *error) {
    const kw_command *command;
    if (topic && topic[0] != '-') {
        KW_TRY(find_command(topic, &command, error));
        fputs(command->help, stdout);
    } else {
        print_overview(stdout);
    }
    return KW_OK;
}

static kw_status dispatch(kw_arena *arena, int argc, char **argv, kw_error *error) {
    if (argc < 2) {
        print_overview(stderr);
        return KW_FAIL(error, KW_INVALID, "no command was given");
    }
    if (strcmp(argv[1], "help") == 0)
        return print_help(argv[2], error);
    if (has_flag(argc, argv, "--help", "-h"))
        return print_help(argv[1], error);
    if (has_flag(argc, argv, "--version", "-V")) {
        printf("knotwave %s\n", kw_version());
        return KW_OK;
    }
    const kw_command *command;
    KW_TRY(find_command(argv[1], &command, error));
    return command->run(arena, argc - 1, argv + 1, error);
}

static int exit_status(kw_status status) {
    return status == KW_OK ? 0 : status == KW_INVALID || status == KW_IO ? 2 : 1;
}

int main(int argc, char **argv) {
    kw_terminal_prepare();
    kw_arena arena = {0};
    kw_error error;
    kw_output standard;
    kw_status status = dispatch(&arena, argc, argv, &error);
    if (status == KW_OK && kw_output_open(&standard, NULL, &error) == KW_OK)
        status = kw_output_close(&standard, KW_OK, &error);
    if (status != KW_OK)
        kw_terminal_complain(&error);
    kw_arena_release(&arena);
    kw_terminal_pass_on_signal();
    return exit_status(status);
}
