/* libyaml names the rule that was broken. These messages name the slip that usually breaks it. */
#include "solver/problem/document.h"

#include <string.h>

static bool says(const char *text, const char *words) {
    return strstr(text, words) != NULL;
}

/* The advice for a line that should be `key: value`. */
static const char *advice_on_line(const char *at) {
    at += strspn(at, " ");
    const char *after = at + strcspn(at, ":= \n");
    after += strspn(after, " ");
    if (*after == ':' && !kw_is_blank(after[1]))
        return "a space must follow the colon, as in `states: 5`";
    if (*after == '=')
        return "a key takes a colon, not '=', as in `states: 5`";
    return NULL;
}

static bool is_first_colon(const char *line, const char *at) {
    return line + strcspn(line, ":") == at;
}

/* A colon where none may stand: either the text holds one, or the line above ran on into this one. */
static const char *advice_on_colon(const kw_problem_source *source, kw_place *place) {
    const char *line = kw_source_at(source, (kw_place){place->line, 1});
    if (place->line < 2 || !is_first_colon(line, kw_source_at(source, *place)))
        return "YAML reads ': ' as the start of a new key; put a text that holds a colon in double quotes, "
               "and "
               "each key on a line of its own";
    kw_place above = {place->line - 1, 1};
    const char *advice = advice_on_line(kw_source_at(source, above));
    if (advice)
        *place = above;
    return advice
               ? advice
               : "this key does not line up with the others, or the line above lacks its colon; keys of one "
                 "level start in the same column";
}

static const char *advice_on_brackets(const kw_problem_source *source, const char *context, kw_place *place,
                                      kw_place opened) {
    const char *start = kw_source_at(source, opened), *at = kw_source_at(source, *place);
    bool is_list = says(context, "sequence");
    if (*start && !memchr(start, is_list ? ']' : '}', strcspn(start, "\n")) &&
        (place->line != opened.line || !*at)) {
        *place = opened;
        return is_list
                   ? "this '[' is not closed, or a comma is missing in it; a list ends with ']', also at an "
                     "infinite end: [0, inf]"
                   : "this '{' is not closed, or a comma is missing in it";
    }
    return "a comma or a closing bracket should stand here; inside [ ] or { }, put a formula that holds "
           "brackets, colons or primes in double quotes";
}

static const char *advice_on_stray_text(const kw_problem_source *source, kw_place place) {
    const char *line = kw_source_at(source, (kw_place){place.line, 1}), *at = kw_source_at(source, place);
    if (at == line + strspn(line, " "))
        return "this line does not line up with those above it; keys of one level start in the same column";
    if (memchr(line, '\'', (size_t)(at - line)) && !memchr(line, '"', (size_t)(at - line)))
        return "a prime ends a text in single quotes; use double quotes, or none";
    return "nothing may follow a closing quote or bracket; a formula is grouped with ( ), and quoted as a "
           "whole";
}

static const char *advice_on(const kw_problem_source *source, const char *problem, const char *context,
                             kw_place *place, kw_place opened) {
    const char *at = kw_source_at(source, *place);
    if (*at == '\t' || says(problem, "tab character"))
        return "YAML does not allow a tab here; indent with spaces";
    if (says(problem, "block sequence entries") || (says(context, "flow node") && *at == '-'))
        return "YAML reads '- ' as the start of a list; remove the space after the minus sign, or put the "
               "formula in double quotes";
    if (says(problem, "mapping values are not allowed"))
        return advice_on_colon(source, place);
    if (says(problem, "expected ':'")) {
        const char *advice = advice_on_line(kw_source_at(source, opened));
        *place = opened;
        return advice
                   ? advice
                   : "this line should read `key: value`; indent it if it continues the line above, or start "
                     "it with '#' if it is a comment";
    }
    if (says(context, "quoted scalar") && says(problem, "escape"))
        return "inside double quotes a backslash starts an escape; write / in a path, and no LaTeX in a "
               "formula";
    if (says(context, "quoted scalar")) {
        *place = opened;
        return "this quote is never closed";
    }
    if (says(context, "flow sequence") || says(context, "flow mapping"))
        return advice_on_brackets(source, context, place, opened);
    if (says(problem, "expected key") || says(problem, "'-' indicator") || says(problem, "<document start>"))
        return advice_on_stray_text(source, *place);
    if (says(context, "flow node"))
        return "a value is missing here, or a bracket above is not closed";
    if (says(problem, "cannot start any token") || says(context, "directive"))
        return "YAML does not allow this character to start a value; a comment starts with '#', and other "
               "text "
               "goes in double quotes";
    return NULL;
}

kw_status kw_explain_yaml(const kw_problem_source *source, const char *problem, const char *context,
                          kw_place place, kw_place opened, kw_error *error) {
    const char *advice = advice_on(source, problem, context, &place, opened);
    if (advice)
        return KW_REFUSE_SOURCE(source, place, error, "%s", advice);
    return KW_REFUSE_SOURCE(source, place, error,
                            "this is not valid YAML: %s %s; try double quotes around the value", problem,
                            context);
}
