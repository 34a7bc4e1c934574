/* The person at the terminal: messages, the progress bar and Ctrl-C. */
#ifndef KW_CLI_TERMINAL_H
#define KW_CLI_TERMINAL_H

#include <knotwave/error.h>

#include <stdbool.h>

/* Makes a closed pipe and a limit on file size into errors that can be reported. */
void kw_terminal_prepare(void);

void kw_terminal_complain(const kw_error *error);
/* `place` may be NULL. */
void kw_terminal_say(const char *kind, const char *place, const char *message);

/* From now on the first Ctrl-C (or SIGTERM) only asks the monitor to stop, so that files are left whole. */
void kw_terminal_catch_signals(void);
/* Ends the program by the signal that was caught, if any, as a shell's loop expects. */
void kw_terminal_pass_on_signal(void);

/* A bar on standard error, once a second has passed and if that is a terminal. */
typedef struct kw_progress {
    const char *label;
    bool on_terminal, showing;
    double began, drawn;
} kw_progress;

kw_progress kw_progress_begin(const char *label);
/* A kw_monitor, whose context is a kw_progress. */
int kw_progress_monitor(void *context, double done);
/* Takes the bar away, to make room for other output or for good. */
void kw_progress_clear(kw_progress *progress);

#endif
