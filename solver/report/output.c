#include "solver/report/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_LINKS = 40,
    MAX_DRAFTS = 100
};

static kw_status fail_to_write(const kw_output *output, int cause, kw_error *error) {
    if (cause == ENOMEM)
        return KW_FAIL_MEMORY(error);
    return KW_FAIL(error, KW_IO, "cannot write to %s: %s", output->name,
                   cause == EPIPE ? "the pipe was closed (broken pipe)" : strerror(cause ? cause : EIO));
}

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* The file that `path` leads to, which need not exist: a link is written through, not replaced. */
static char *follow_links(const char *path) {
    char *current = strdup(path);
    for (int hops = 0; current && hops < MAX_LINKS; hops++) {
        char link[PATH_MAX], *next;
        ssize_t length = readlink(current, link, sizeof link);
        if (length <= 0)
            break;
        int folder = link[0] == '/' ? 0 : folder_length(current);
        if (asprintf(&next, "%.*s%.*s", folder, current, (int)length, link) < 0)
            next = NULL;
        free(current);
        current = next;
    }
    return current;
}

/* A new file beside the target, so that renaming it is atomic. */
static int create_draft(kw_output *output) {
    for (int attempt = 0; attempt < MAX_DRAFTS; attempt++) {
        char *draft;
        if (asprintf(&draft, "%.*s.knotwave-%ld-%d.tmp", folder_length(output->target), output->target,
                     (long)getpid(), attempt) < 0)
            return -1;
        int file = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (file >= 0) {
            output->draft = draft;
            return file;
        }
        free(draft);
        if (errno != EEXIST)
            break;
    }
    return -1;
}

static FILE *open_draft(kw_output *output, const struct stat *old) {
    if (old && access(output->name, W_OK) != 0)
        return NULL;
    output->replaces = old != NULL;
    output->target = follow_links(output->name);
    int file = output->target ? create_draft(output) : -1;
    if (file < 0)
        return NULL;
    if (old)
        (void)fchmod(file, old->st_mode & 0777); /* some file systems have no modes */
    FILE *stream = fdopen(file, "w");
    if (!stream)
        close(file);
    return stream;
}

static bool is_standard_output(const struct stat *file) {
    struct stat standard;
    return fstat(STDOUT_FILENO, &standard) == 0 && standard.st_dev == file->st_dev &&
           standard.st_ino == file->st_ino;
}

kw_status kw_output_open(kw_output *output, const char *path, kw_error *error) {
    *output = (kw_output){.stream = stdout, .name = "standard output"};
    if (!path || strcmp(path, "-") == 0)
        return KW_OK;
    if (!path[0])
        return KW_FAIL(error, KW_INVALID, "the name of the output file is empty");
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && is_standard_output(&old))
        return KW_OK;
    output->name = path;
    if (exists)
        output->stream = S_ISREG(old.st_mode) ? open_draft(output, &old) : fopen(path, "we");
    else
        output->stream = errno == ENOENT ? open_draft(output, NULL) : NULL;
    if (output->stream)
        return KW_OK;
    kw_status status = fail_to_write(output, errno, error);
    (void)kw_output_close(output, status, error);
    return status;
}

kw_status kw_output_check(const char *path, kw_error *error) {
    struct stat old;
    if (path && stat(path, &old) == 0 && S_ISFIFO(old.st_mode))
        return KW_OK; /* its reader would take the trial for the whole */
    kw_output output;
    KW_TRY(kw_output_open(&output, path, error));
    (void)kw_output_close(&output, KW_INTERRUPTED, NULL);
    return KW_OK;
}

kw_status kw_output_flush(kw_output *output, kw_error *error) {
    if (fflush(output->stream) != 0 || ferror(output->stream))
        return fail_to_write(output, errno, error);
    return KW_OK;
}

kw_status kw_output_close(kw_output *output, kw_status status, kw_error *error) {
    if (status == KW_OK)
        status = kw_output_flush(output, error);
    if (status == KW_OK && output->draft && fsync(fileno(output->stream)) != 0 && errno != EINVAL)
        status = fail_to_write(output, errno, error);
    if (output->stream && output->stream != stdout && fclose(output->stream) != 0 && status == KW_OK)
        status = fail_to_write(output, errno, error);
    if (status == KW_OK && output->draft && rename(output->draft, output->target) != 0)
        status = fail_to_write(output, errno, error);
    if (status != KW_OK && output->draft)
        unlink(output->draft);
    free(output->target);
    free(output->draft);
    *output = (kw_output){0};
    return status;
}

bool kw_same_file(const char *first, const char *second) {
    struct stat a, b;
    if (stat(first, &a) != 0 || stat(second, &b) != 0)
        return strcmp(first, second) == 0;
    return S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}
