/* The parser's cursor, and its complaints. */
#include "solver/formula/parser.h"

#include "lib/fail.h"
#include "solver/formula/explain.h"
#include "solver/formula/names.h"

#include <math.h>
#include <string.h>

kw_node kw_parser_adopt(kw_parser *parser, int offset, kw_status status) {
    if (parser->status == KW_OK) {
        parser->status = status;
        parser->failure_offset = offset;
        parser->next = (kw_token){.kind = KW_TOKEN_END};
    }
    return KW_ZERO;
}

kw_node kw_parser_refuse(kw_parser *parser, int offset, const char *format, ...) {
    if (parser->status == KW_OK && parser->error) {
        va_list arguments;
        va_start(arguments, format);
        kw_format_list(parser->error->message, sizeof parser->error->message, format, arguments);
        va_end(arguments);
        parser->error->status = KW_INVALID;
    }
    return kw_parser_adopt(parser, offset, KW_INVALID);
}

/* In 2πx, π is a number of its own. */
static void split_off_pi(const kw_parser *parser, kw_token *name) {
    const char *text = parser->text + name->offset;
    int length = sizeof "π" - 1;
    if (strncmp(text, "π", (size_t)length) == 0 && !kw_find_name(parser->scope, text, length) &&
        !kw_find_name(parser->scope, text, name->length))
        *name = (kw_token){KW_TOKEN_NUMBER, name->offset, length, M_PI};
}

void kw_parser_advance(kw_parser *parser) {
    if (parser->status != KW_OK)
        return;
    parser->last = parser->next;
    kw_status status =
        kw_read_token(parser->text, parser->last.offset + parser->last.length, &parser->next, parser->error);
    if (status != KW_OK)
        kw_parser_adopt(parser, parser->next.offset, status);
    else if (parser->next.kind == KW_TOKEN_NAME)
        split_off_pi(parser, &parser->next);
}

bool kw_parser_accept(kw_parser *parser, int kind) {
    if (parser->next.kind != kind)
        return false;
    kw_parser_advance(parser);
    return true;
}

bool kw_parser_sees_decimal_comma(const kw_parser *parser) {
    const char *at = parser->text + parser->next.offset;
    return parser->next.kind == ',' && parser->last.kind == KW_TOKEN_NUMBER && at[-1] >= '0' &&
           at[-1] <= '9' && at[1] >= '0' && at[1] <= '9';
}

kw_node kw_parser_refuse_decimal_comma(kw_parser *parser, int offset) {
    return kw_parser_refuse(parser, offset,
                            "this looks like a decimal comma; write a decimal point, as in 0.5, and no "
                            "separator between thousands");
}

kw_node kw_parser_refuse_next(kw_parser *parser) {
    kw_token next = parser->next, last = parser->last;
    const char *text = parser->text + next.offset;
    kw_builtin builtin;
    if (kw_parser_sees_decimal_comma(parser))
        return kw_parser_refuse_decimal_comma(parser, next.offset);
    if (next.kind == KW_TOKEN_NAME && !kw_find_name(parser->scope, text, next.length) &&
        !kw_find_builtin(text, next.length, &builtin) && parser->status == KW_OK) {
        kw_refuse_name(parser->scope, text, next.length, parser->error);
        return kw_parser_adopt(parser, next.offset, KW_INVALID);
    }
    switch (next.kind) {
    case ',':
        return kw_parser_refuse(parser, next.offset,
                                "a comma belongs only between the arguments of a function");
    case '=':
        return kw_parser_refuse(parser, next.offset,
                                "'=' cannot stand here; a test for equality is written ==");
    case ')':
    case ']':
    case '}':
        return kw_parser_refuse(parser, next.offset, "this '%c' closes no bracket", next.kind);
    default:
        return kw_parser_refuse(parser, next.offset,
                                "an operator is missing between '%.*s' and '%.*s'; write * to multiply",
                                KW_SPELLING(parser, last), KW_SPELLING(parser, next));
    }
}

void kw_parser_close(kw_parser *parser, kw_token opening) {
    int closing = opening.kind == '(' ? ')' : opening.kind == '[' ? ']' : opening.kind == '{' ? '}' : '|';
    int found = parser->next.kind;
    if (kw_parser_accept(parser, closing))
        return;
    if (found == KW_TOKEN_END || (found == '=' && parser->nesting == 1))
        kw_parser_refuse(parser, opening.offset, "this '%c' is never closed; a '%c' is missing%s",
                         opening.kind, closing, found == '=' ? " before the '='" : "");
    else if (found == ')' || found == ']' || found == '}')
        kw_parser_refuse(parser, parser->next.offset, "this '%c' does not match the '%c' before it", found,
                         opening.kind);
    else
        kw_parser_refuse_next(parser);
}

kw_node kw_parser_apply(kw_parser *parser, int offset, kw_op op, kw_node a, kw_node b) {
    kw_graph *graph = parser->graph;
    kw_node result = kw_operand_count(op) == 1 ? kw_unary(graph, op, a) : kw_binary(graph, op, a, b);
    if (parser->fault[0])
        return result;
    double value, left = graph->nodes[a].value, right = graph->nodes[b].value;
    if (op == KW_OP_DIVIDE && b == KW_ZERO)
        kw_format(parser->fault, sizeof parser->fault, "division by zero");
    else if (kw_graph_is_constant(graph, result, &value) &&
             (isnan(value) || (isinf(value) && isfinite(left) && isfinite(right))))
        kw_explain_operation(op, left, right, parser->fault, sizeof parser->fault);
    parser->fault_offset = offset;
    return result;
}
