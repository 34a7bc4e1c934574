#include "solver/report/gnuplot.h"

#include "solver/report/output.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <strings.h>
#include <sys/wait.h>
#include <unistd.h>

const char *kw_gnuplot_terminal(const char *path) {
    static const struct {
        const char *ending, *terminal;
    } kinds[] = {{".svg", "svg size 900,580 dynamic font 'sans-serif,15' background 'white' dashlength 2"},
                 {".png", "pngcairo size 900,580 font 'sans,11' background 'white' dashlength 2"},
                 {".pdf", "pdfcairo size 9in,5.8in font 'sans,15' dashlength 2"}};
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && i < sizeof kinds / sizeof *kinds; i++)
        if (strcasecmp(ending, kinds[i].ending) == 0)
            return kinds[i].terminal;
    return NULL;
}

/* gnuplot copies "&#" and "]]>" into an SVG file as they are, where they would be markup. */
static bool starts_markup(const char *text) {
    return strncmp(text, "&#", 2) == 0 || strncmp(text, "]>", 2) == 0;
}

/* An octal escape has three digits, or four if it starts with 0. */
void kw_gnuplot_quote(FILE *script, const char *text) {
    fputc('"', script);
    for (; *text; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte < 0x7f && byte >= ' ' && !strchr("\"'`\\@#;$", byte))
            fputc(byte, script);
        else
            fprintf(script, byte < 0100 ? "\\%04o" : "\\%03o", byte);
        if (starts_markup(text))
            fputs("\\342\\200\\213", script); /* a space of no width */
    }
    fputc('"', script);
}

/* Returns an errno. */
static int spawn(FILE *const streams[3], pid_t *child) {
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause)
        return cause;
    for (int i = 0; i < 3 && !cause; i++)
        cause = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    char name[] = "gnuplot", no_startup_files[] = "--default-settings";
    if (!cause)
        cause = posix_spawnp(child, name, &actions, NULL, (char *[]){name, no_startup_files, NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static kw_status fail_with_messages(FILE *messages, const char *path, kw_error *error) {
    char text[400];
    size_t length = fseek(messages, 0, SEEK_SET) == 0 ? fread(text, 1, sizeof text - 1, messages) : 0;
    while (length > 0 && text[length - 1] == '\n')
        length--;
    text[length] = '\0';
    return KW_FAIL(error, KW_UNMET, "gnuplot could not draw %s%s%s", path, length ? ":\n" : "",
                   text + strspn(text, "\n"));
}

static kw_status draw(FILE *script, FILE *picture, FILE *messages, const char *path, kw_error *error) {
    if (!picture || !messages || fflush(script) != 0 || ferror(script) || fseek(script, 0, SEEK_SET) != 0)
        return KW_FAIL(error, KW_IO, "cannot draw %s: a temporary file failed: %s", path, strerror(errno));
    pid_t child;
    int cause = spawn((FILE *[]){script, picture, messages}, &child), ending = 0;
    if (cause)
        return KW_FAIL(error, KW_UNMET,
                       "%s was not drawn, since gnuplot could not be started (%s). Install it: on Debian and "
                       "Ubuntu, 'sudo apt install gnuplot-nox'",
                       path, strerror(cause));
    while (waitpid(child, &ending, 0) < 0 && errno == EINTR)
        continue;
    if (ending != 0 || fseek(picture, 0, SEEK_END) != 0 || ftell(picture) <= 0)
        return fail_with_messages(messages, path, error);
    return KW_OK;
}

static kw_status save(FILE *picture, const char *path, kw_error *error) {
    kw_output output;
    KW_TRY(kw_output_open(&output, path, error));
    char block[4096];
    rewind(picture);
    for (size_t size; (size = fread(block, 1, sizeof block, picture)) > 0;)
        fwrite(block, 1, size, output.stream);
    return kw_output_close(&output, KW_OK, error);
}

kw_status kw_gnuplot_run(FILE *script, const char *path, kw_error *error) {
    FILE *picture = tmpfile(), *messages = tmpfile();
    kw_status status = draw(script, picture, messages, path, error);
    if (status == KW_OK)
        status = save(picture, path, error);
    if (picture)
        fclose(picture);
    if (messages)
        fclose(messages);
    return status;
}
