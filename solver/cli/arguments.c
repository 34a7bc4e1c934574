#include "solver/cli/arguments.h"

#include "solver/formula/parse.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum {
    MAX_LISTED_INTEGERS = 10000
};

static kw_status fail_unknown_flag(const char *command, const char *name, int flag_count,
                                   const kw_flag *flags, kw_error *error) {
    const char *nearest = NULL;
    int least = 3;
    for (int i = 0; i < flag_count; i++) {
        bool shortened = strlen(name) > 3 && strncmp(name, flags[i].name, strlen(name)) == 0;
        int distance = shortened ? 1 : kw_spelling_distance(name, flags[i].name);
        if (distance < least) {
            least = distance;
            nearest = flags[i].name;
        }
    }
    if (nearest)
        return KW_FAIL(error, KW_INVALID, "unknown option %s; did you mean %s?", name, nearest);
    return KW_FAIL(error, KW_INVALID, "unknown option %s; see 'knotwave %s --help'", name, command);
}

/* Reads the flag at argv[*position], and leaves *position on the last argument that it used. */
static kw_status read_flag(kw_arena *arena, int argc, char **argv, int *position, int flag_count,
                           kw_flag *flags, kw_error *error) {
    char *name = kw_arena_copy_text(arena, argv[*position]);
    if (!name)
        return KW_FAIL_MEMORY(error);
    char *value = strchr(name, '=');
    if (value)
        *value++ = '\0';
    kw_flag *flag = flags;
    while (flag < flags + flag_count && strcmp(flag->name, name) != 0)
        flag++;
    if (flag == flags + flag_count)
        return fail_unknown_flag(argv[0], name, flag_count, flags, error);
    if (flag->count > 0 && flag->kind == KW_FLAG_VALUE)
        return KW_FAIL(error, KW_INVALID, "%s is given twice", name);
    if (flag->kind == KW_FLAG_SWITCH) {
        flag->count++;
        return value ? KW_FAIL(error, KW_INVALID, "%s takes no value", name) : KW_OK;
    }
    if (!value && *position + 1 < argc && strncmp(argv[*position + 1], "--", 2) != 0)
        value = argv[++*position];
    if (!value || !value[0])
        return KW_FAIL(error, KW_INVALID, "%s needs a value; see 'knotwave %s --help'", name, argv[0]);
    if (!flag->values && !(flag->values = KW_NEW(arena, const char *, argc)))
        return KW_FAIL_MEMORY(error);
    flag->value = flag->values[flag->count++] = value;
    return KW_OK;
}

kw_status kw_arguments_parse(kw_arena *arena, int argc, char **argv, int flag_count, kw_flag *flags,
                             const char **operand, kw_error *error) {
    const char *found = NULL;
    bool flags_ended = false;
    for (int i = 1; i < argc; i++) {
        if (!flags_ended && strcmp(argv[i], "--") == 0)
            flags_ended = true;
        else if (!flags_ended && argv[i][0] == '-' && argv[i][1])
            KW_TRY(read_flag(arena, argc, argv, &i, flag_count, flags, error));
        else if (operand && !found)
            found = argv[i];
        else
            return KW_FAIL(error, KW_INVALID,
                           "unexpected argument '%s'; a list has commas and no spaces, or stands in quotes",
                           argv[i]);
    }
    if (operand && !found)
        return KW_FAIL(error, KW_INVALID,
                       "%s needs a problem file, or - for standard input; see 'knotwave %s --help'", argv[0],
                       argv[0]);
    if (operand)
        *operand = found;
    return KW_OK;
}

static char *trim(char *text) {
    text += strspn(text, " \t\r\n");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t\r\n", text[length - 1]))
        text[--length] = '\0';
    return text;
}

kw_status kw_text_split(kw_arena *arena, const char *text, char separator, size_t *count, char ***pieces,
                        kw_error *error) {
    char *start = kw_arena_copy_text(arena, text);
    *pieces = KW_NEW(arena, char *, strlen(text) + 1);
    if (!start || !*pieces)
        return KW_FAIL_MEMORY(error);
    *count = 0;
    int depth = 0;
    for (char *each = start; *each; each++) {
        depth += (*each == '(') - (*each == ')');
        if (*each == separator && depth <= 0) {
            *each = '\0';
            (*pieces)[(*count)++] = trim(start);
            start = each + 1;
        }
    }
    (*pieces)[(*count)++] = trim(start);
    return KW_OK;
}

kw_status kw_text_real(const char *name, const char *text, double *value, kw_error *error) {
    if (!text[0])
        return KW_FAIL(error, KW_INVALID, "%s: a number is missing", name);
    kw_graph *graph = kw_graph_create();
    if (!graph)
        return KW_FAIL_MEMORY(error);
    kw_node node;
    kw_error cause;
    kw_status status = kw_parse_formula(graph, &(kw_scope){0}, text, &node, NULL, &cause);
    if (status != KW_OK)
        kw_error_set(error, status, "%s: '%s' is not a number: %s", name, text, cause.message);
    else if (!kw_graph_is_constant(graph, node, value) || !isfinite(*value))
        status = KW_FAIL(error, KW_INVALID, "%s: '%s' is not a finite number", name, text);
    kw_graph_destroy(graph);
    return status;
}

kw_status kw_text_integer(const char *name, const char *text, int low, int high, int *value,
                          kw_error *error) {
    double real = NAN;
    kw_status status = kw_text_real(name, text, &real, error);
    if (status == KW_NO_MEMORY)
        return status;
    if (status != KW_OK || real != floor(real) || real < low || real > high)
        return KW_FAIL(error, KW_INVALID, "%s needs a whole number from %d to %d, not '%s'", name, low, high,
                       text);
    *value = (int)real;
    return KW_OK;
}

kw_status kw_flag_integer(const kw_flag *flag, int low, int high, int *value, kw_error *error) {
    return flag->value ? kw_text_integer(flag->name, flag->value, low, high, value, error) : KW_OK;
}

kw_status kw_flag_reals(kw_arena *arena, const kw_flag *flag, size_t *count, double **values,
                        kw_error *error) {
    if (!flag->value)
        return KW_OK;
    char **pieces;
    KW_TRY(kw_text_split(arena, flag->value, ',', count, &pieces, error));
    if (!(*values = KW_NEW(arena, double, *count)))
        return KW_FAIL_MEMORY(error);
    for (size_t i = 0; i < *count; i++)
        KW_TRY(kw_text_real(flag->name, pieces[i], &(*values)[i], error));
    return KW_OK;
}

kw_status kw_flag_integers(kw_arena *arena, const kw_flag *flag, int low, int high, int *count, int **values,
                           kw_error *error) {
    if (!flag->value)
        return KW_OK;
    size_t piece_count;
    char **pieces;
    KW_TRY(kw_text_split(arena, flag->value, ',', &piece_count, &pieces, error));
    if (!(*values = KW_NEW(arena, int, MAX_LISTED_INTEGERS)))
        return KW_FAIL_MEMORY(error);
    *count = 0;
    for (size_t i = 0; i < piece_count; i++) {
        char *dots = strstr(pieces[i], "..");
        if (dots)
            *dots = '\0';
        int first, last;
        KW_TRY(kw_text_integer(flag->name, pieces[i], low, high, &first, error));
        KW_TRY(kw_text_integer(flag->name, dots ? dots + 2 : pieces[i], first, high, &last, error));
        if ((long long)last - first >= MAX_LISTED_INTEGERS - *count)
            return KW_FAIL(error, KW_INVALID, "%s lists more than %d numbers", flag->name,
                           MAX_LISTED_INTEGERS);
        for (int step = 0; step <= last - first; step++)
            (*values)[(*count)++] = first + step;
    }
    return KW_OK;
}

kw_status kw_flag_choice(const kw_flag *flag, const char *const *choices, int *choice, kw_error *error) {
    if (!flag->value)
        return KW_OK;
    char list[200] = "";
    for (int i = 0; choices[i]; i++) {
        if (strcasecmp(flag->value, choices[i]) == 0) {
            *choice = i;
            return KW_OK;
        }
        const char *joint = i == 0 ? "" : choices[i + 1] ? ", " : " or ";
        kw_format(list + strlen(list), sizeof list - strlen(list), "%s%s", joint, choices[i]);
    }
    return KW_FAIL(error, KW_INVALID, "%s is %s, not '%s'", flag->name, list, flag->value);
}

kw_status kw_flag_format(const kw_flag *flag, const char *output_path, kw_report_format *format,
                         kw_error *error) {
    static const char *const names[] = {
        [KW_REPORT_TABLE] = "table", [KW_REPORT_JSON] = "json", [KW_REPORT_CSV] = "csv", NULL};
    const char *dot = output_path ? strrchr(output_path, '.') : NULL;
    int choice = KW_REPORT_TABLE;
    for (int i = 0; dot && names[i]; i++)
        if (strcasecmp(dot + 1, names[i]) == 0)
            choice = i;
    KW_TRY(kw_flag_choice(flag, names, &choice, error));
    *format = (kw_report_format)choice;
    return KW_OK;
}
