/* Places in a problem's text, and messages that point at them. */
#include "solver/problem/document.h"

#include "lib/fail.h"

#include <string.h>

static const char *text_of(const kw_problem_source *source, kw_place place) {
    if (!source || place.line == 0)
        return NULL;
    return place.line > 0 ? source->text.chars : source->settings[-place.line - 1].text;
}

const char *kw_source_at(const kw_problem_source *source, kw_place place) {
    const char *chars = text_of(source, place);
    return chars && place.column > 0 ? kw_skip_characters(kw_line_start(chars, place.line), place.column - 1)
                                     : NULL;
}

static const char *skip_blanks(const char *at) {
    return at + strspn(at, " \t\n");
}

/* Steps over what was typed for one character of an item's value. */
static const char *skip_typed(const char *at, kw_item_style style) {
    if (style == KW_STYLE_SINGLE_QUOTED && at[0] == '\'' && at[1] == '\'')
        return at + 2;
    if (style == KW_STYLE_DOUBLE_QUOTED && at[0] == '\\')
        return kw_skip_characters(at, at[1] == 'U' ? 10 : at[1] == 'u' ? 6 : at[1] == 'x' ? 4 : 2);
    return kw_skip_characters(at, 1);
}

kw_place kw_source_place(const kw_problem_source *source, const kw_item *item, size_t offset) {
    if (item->whole)
        return kw_source_place(source, item->whole, item->offset + offset);
    const char *start = kw_source_at(source, item->place), *at = start;
    if (!start || item->kind != KW_ITEM_TEXT)
        return item->place;
    if (item->style == KW_STYLE_BLOCK)
        at += strcspn(at, "\n");
    else if (item->style != KW_STYLE_PLAIN)
        at = kw_skip_characters(at, 1);
    /* Folding changes only the blanks, so the other characters pair off. */
    const char *value = item->text;
    for (; *value && value < item->text + offset; value = kw_skip_characters(value, 1))
        if (!kw_is_blank(*value))
            at = skip_typed(skip_blanks(at), item->style);
    if (*skip_blanks(value))
        at = skip_blanks(at);

    kw_place place = item->place;
    for (; start < at; start = kw_skip_characters(start, 1)) {
        bool new_line = *start == '\n' && place.line > 0;
        place.line += new_line;
        place.column = new_line ? 1 : place.column + 1;
    }
    return place;
}

void kw_source_name_place(const kw_problem_source *source, kw_place place, char *text, size_t size) {
    const char *name = source ? source->text.name : "problem";
    if (source && place.line < 0)
        kw_format(text, size, "%s", source->settings[-place.line - 1].key);
    else if (place.line > 0)
        kw_format(text, size, "%s:%d:%d", name, place.line, place.column);
    else
        kw_format(text, size, "%s", name);
}

void kw_source_complain_list(const kw_problem_source *source, kw_place place, kw_error *error,
                             kw_status status, const char *format, va_list arguments) {
    if (!error)
        return;
    char where[400], message[800];
    kw_source_name_place(source, place, where, sizeof where);
    kw_format_list(message, sizeof message, format, arguments);
    const char *at = kw_source_at(source, place);
    if (at && *text_of(source, place))
        kw_complain_with_caret(error, status, where, message, text_of(source, place), at);
    else
        kw_error_set(error, status, "%s: %s", where, message);
}

void kw_source_complain(const kw_problem_source *source, kw_place place, kw_error *error, kw_status status,
                        const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    kw_source_complain_list(source, place, error, status, format, arguments);
    va_end(arguments);
}

void kw_problem_complain(const kw_problem *problem, kw_place place, kw_error *error, kw_status status,
                         const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    kw_source_complain_list(problem->source, place, error, status, format, arguments);
    va_end(arguments);
}
