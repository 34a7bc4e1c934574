#include "solver/cli/terminal.h"

#include "solver/report/text.h"
#include "solver/study/solve.h"

#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    BAR_WIDTH = 30
};

static const double SECONDS_BEFORE_BAR = 1, SECONDS_BETWEEN_FRAMES = 0.1;

static volatile sig_atomic_t caught_signal;

void kw_terminal_prepare(void) {
    /* were one of the three closed, an output file would take its place and receive the messages */
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) != stream)
            break;
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static void write_message(const char *message) {
    char *clean = kw_text_clean(message, "\n\t");
    fprintf(stderr, "%s\n", clean ? clean : message);
    free(clean);
}

/* Editors look for file:line:column at the very start of a line. */
static bool starts_with_place(const char *message) {
    const char *colon = message + strcspn(message, ":\n");
    return colon[0] == ':' && colon[1] >= '0' && colon[1] <= '9';
}

void kw_terminal_complain(const kw_error *error) {
    fflush(stdout);
    fputs(starts_with_place(error->message) ? "" : "knotwave: ", stderr);
    write_message(error->message);
}

void kw_terminal_say(const char *kind, const char *place, const char *message) {
    fprintf(stderr, "%s%s%s: ", kind, place ? " at " : "", place ? place : "");
    write_message(message);
}

static void note_signal(int number) {
    caught_signal = number;
}

void kw_terminal_catch_signals(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = (int)(SA_RESETHAND | SA_RESTART)},
                     before;
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) /* as under nohup */
            sigaction(numbers[i], &action, NULL);
}

void kw_terminal_pass_on_signal(void) {
    if (!caught_signal)
        return;
    fflush(stdout);
    raise(caught_signal);
}

kw_progress kw_progress_begin(const char *label) {
    const char *terminal = getenv("TERM");
    bool able = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    return (kw_progress){.label = label, .on_terminal = able, .began = kw_clock()};
}

/* Where the end is not known, a block goes to and fro. */
static void draw_bar(const char *label, double done, double elapsed) {
    char bar[BAR_WIDTH + 1] = "";
    int span = BAR_WIDTH - 3, block = abs((int)(elapsed * 10) % (2 * span) - span);
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = (isnan(done) ? i >= block && i < block + 3 : i < done * BAR_WIDTH) ? '#' : '.';
    if (done > 0)
        fprintf(stderr, "\r%s [%s] %3.0f%%, %.0f s left\033[K", label, bar, floor(100 * done),
                ceil(elapsed * (1 - done) / done));
    else
        fprintf(stderr, "\r%s [%s] %.0f s\033[K", label, bar, elapsed);
}

int kw_progress_monitor(void *context, double done) {
    kw_progress *progress = context;
    double now = progress->on_terminal ? kw_clock() : progress->began;
    if (now - progress->began >= SECONDS_BEFORE_BAR && now - progress->drawn >= SECONDS_BETWEEN_FRAMES) {
        draw_bar(progress->label, done, now - progress->began);
        progress->drawn = now;
        progress->showing = true;
    }
    return caught_signal != 0;
}

void kw_progress_clear(kw_progress *progress) {
    if (progress->showing)
        fputs("\r\033[K", stderr);
    progress->showing = false;
    progress->drawn = 0;
}
