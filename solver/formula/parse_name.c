/* Names, with the primes and arguments that follow them. */
#include "lib/fail.h"
#include "solver/formula/calculus.h"
#include "solver/formula/jumps.h"
#include "solver/formula/names.h"
#include "solver/formula/parser.h"
#include "solver/formula/program.h"

#include <math.h>

/* Rewriting a long formula again and again may take time and yet add no node. */
static bool may_rewrite(kw_parser *parser, int offset) {
    if (parser->graph->effort > KW_FORMULA_MAX_EFFORT)
        kw_parser_refuse(parser, offset,
                         "the derivatives and function calls up to here pass the limit of %d operations; "
                         "simplify the formulas",
                         KW_FORMULA_MAX_EFFORT);
    return parser->status == KW_OK;
}

static kw_node primed(kw_parser *parser, int offset, kw_node node) {
    kw_graph *graph = parser->graph;
    if (!may_rewrite(parser, offset))
        return KW_ZERO;
    if (kw_graph_holds(graph, node, KW_HAS_DELTA))
        return kw_parser_refuse(
            parser, offset, "this differentiates a delta function, or a jump twice, which is not supported");
    if (kw_graph_holds(graph, node, KW_HAS_END_VALUE))
        return kw_parser_refuse(parser, offset, "a prime goes before the argument, as in u'(0)");
    if (kw_graph_holds(graph, node, KW_HAS_UNKNOWN))
        return kw_unary(graph, KW_OP_PRIME, node);
    kw_node derivative;
    kw_status status = kw_derivative_with_jumps(graph, node, &derivative, parser->error);
    return status == KW_OK ? derivative : kw_parser_adopt(parser, offset, status);
}

/* A bound on the order of derivative that a node takes of an unknown, through a run of primes. */
static int order_of(const kw_graph *graph, kw_node node) {
    int order = 0;
    for (; graph->nodes[node].op == KW_OP_PRIME; order++)
        node = graph->nodes[node].operands[0];
    return order + graph->nodes[node].order;
}

kw_node kw_parse_primes(kw_parser *parser, kw_node node) {
    for (kw_token primes = parser->next; kw_parser_accept(parser, KW_TOKEN_PRIMES); primes = parser->next) {
        if (primes.value + order_of(parser->graph, node) > KW_FORMULA_MAX_ORDER)
            return kw_parser_refuse(parser, primes.offset, "the limit on the order of a derivative is %d",
                                    KW_FORMULA_MAX_ORDER);
        for (int k = 0; k < (int)primes.value && parser->status == KW_OK; k++)
            node = primed(parser, primes.offset, node);
    }
    return node;
}

typedef struct arguments {
    int count;
    kw_node first[3];
    kw_node combined;  /* by `op`, if that is min or max */
    int decimal_comma; /* the offset of one that might be, or 0 */
    bool has_spaced_comma;
} arguments;

static arguments parse_arguments(kw_parser *parser, kw_op op) {
    kw_token opening = parser->next;
    arguments list = {0};
    int outer_bars = parser->open_bars;
    parser->open_bars = 0;
    do {
        kw_parser_advance(parser);
        kw_node argument = kw_parse_expression(parser);
        if (list.count < 3)
            list.first[list.count] = argument;
        if (op == KW_OP_MIN || op == KW_OP_MAX)
            list.combined = list.count ? kw_binary(parser->graph, op, list.combined, argument) : argument;
        list.count++;
        if (kw_parser_sees_decimal_comma(parser))
            list.decimal_comma = parser->next.offset;
        list.has_spaced_comma |= parser->next.kind == ',' && parser->text[parser->next.offset + 1] == ' ';
    } while (parser->next.kind == ',');
    kw_parser_close(parser, opening);
    parser->open_bars = outer_bars;
    return list;
}

static kw_node parse_one_argument(kw_parser *parser, kw_token name) {
    arguments list = parse_arguments(parser, KW_OP_CONSTANT);
    if (list.count > 1 && list.decimal_comma)
        return kw_parser_refuse_decimal_comma(parser, list.decimal_comma);
    if (list.count > 1)
        return kw_parser_refuse(parser, name.offset, "'%.*s' takes one argument, not %d",
                                KW_SPELLING(parser, name), list.count);
    return list.first[0];
}

/* A function of the variable, at another argument. */
static kw_node compose(kw_parser *parser, int offset, kw_node function, kw_node argument) {
    if (argument == KW_X || !may_rewrite(parser, offset))
        return function;
    kw_node result = kw_substitute(parser->graph, function, KW_X, argument);
    double x, value;
    if (!parser->fault[0] && kw_graph_is_constant(parser->graph, argument, &x) &&
        kw_graph_is_constant(parser->graph, result, &value) && !isfinite(value)) {
        kw_explain_failure(parser->graph, function, x, parser->fault, sizeof parser->fault);
        parser->fault_offset = offset;
    }
    return result;
}

static bool is_end(double x, double end) {
    return x == end || (isfinite(end) && fabs(x - end) <= 1e-14 * fabs(end));
}

kw_node kw_parse_place(kw_parser *parser, kw_node node) {
    kw_graph *graph = parser->graph;
    const double *ends = parser->scope->ends;
    int offset = parser->next.offset + 1;
    kw_node place = parse_one_argument(parser, parser->last);
    double x;
    if (place == KW_X)
        return node;
    if (!ends)
        return kw_parser_refuse(
            parser, offset,
            "an unknown takes only the variable as its argument here: values at the ends go "
            "under 'boundary', and a product needs *");
    if (!kw_graph_is_constant(graph, place, &x))
        return kw_parser_refuse(parser, offset, "this must be an end of the domain, %.15g or %.15g", ends[0],
                                ends[1]);
    int side = x != ends[0] && is_end(x, ends[1]);
    if (!is_end(x, ends[side]))
        return kw_parser_refuse(parser, offset,
                                "%.15g is not an end of the domain; conditions apply at %.15g and at %.15g",
                                x, ends[0], ends[1]);
    parser->bare_unknown = (kw_token){0};
    return compose(parser, offset, kw_at_end(graph, node, side), kw_constant(graph, ends[side]));
}

static kw_node parse_user_name(kw_parser *parser, kw_token token, kw_name name) {
    if (name.kind == KW_NAME_PENDING) {
        kw_status status = parser->scope->define(parser->scope->context, &name, parser->error);
        if (status != KW_OK)
            return kw_parser_adopt(parser, token.offset, status);
    }
    if (name.kind == KW_NAME_BARRED)
        return kw_parser_refuse(parser, token.offset, "'%s' %s", name.text, name.reason);
    kw_node node = name.kind == KW_NAME_UNKNOWN ? kw_unknown(parser->graph, name.index, 0) : name.node;
    node = kw_parse_primes(parser, node);
    if (parser->next.kind != '(') {
        if (name.kind == KW_NAME_UNKNOWN && parser->bare_unknown.length == 0)
            parser->bare_unknown = token;
        return node;
    }
    if (name.kind == KW_NAME_UNKNOWN) {
        kw_token bare = parser->bare_unknown;
        node = kw_parse_place(parser, node);
        parser->bare_unknown =
            bare.length || !kw_graph_holds(parser->graph, node, KW_HAS_UNKNOWN) ? bare : token;
        return node;
    }
    if (name.kind == KW_NAME_FUNCTION)
        return compose(parser, token.offset, node, parse_one_argument(parser, token));
    kw_builtin builtin;
    bool hides = kw_find_builtin(parser->text + token.offset, token.length, &builtin);
    return kw_parser_refuse(parser, parser->next.offset,
                            "'%s' is not a function%s; write %s*(...) to multiply", name.text,
                            hides ? " here, since your own name hides the built-in one" : "", name.text);
}

static kw_node parse_choice(kw_parser *parser, kw_token name, kw_builtin builtin) {
    arguments list = parse_arguments(parser, builtin.op);
    bool is_if = builtin.form == KW_BUILTIN_IF;
    if (list.decimal_comma && (is_if ? list.count > 3 : list.count > 2 && list.has_spaced_comma))
        return kw_parser_refuse_decimal_comma(parser, list.decimal_comma);
    if (is_if ? list.count != 3 : list.count < 2)
        return kw_parser_refuse(parser, name.offset, "'%.*s' takes %s, not %d", KW_SPELLING(parser, name),
                                is_if ? "three arguments (condition, then, else)" : "two or more arguments",
                                list.count);
    return is_if ? kw_if(parser->graph, list.first[0], list.first[1], list.first[2]) : list.combined;
}

static kw_node parse_call(kw_parser *parser, kw_token name, kw_builtin builtin) {
    if (builtin.form == KW_BUILTIN_IF || builtin.form == KW_BUILTIN_EXTREME)
        return parse_choice(parser, name, builtin);
    kw_graph *graph = parser->graph;
    kw_node a = parse_one_argument(parser, name);
    double value;
    if (builtin.form == KW_BUILTIN_COTANGENT) /* 1/tan would have poles inside */
        return kw_parser_apply(parser, name.offset, KW_OP_DIVIDE, kw_unary(graph, KW_OP_COS, a),
                               kw_unary(graph, KW_OP_SIN, a));
    if (builtin.form == KW_BUILTIN_LOG10 && kw_graph_is_constant(graph, a, &value) && value > 0)
        return kw_constant(graph, log10(value));
    kw_node node = kw_parser_apply(parser, name.offset, builtin.op, a, KW_ZERO);
    if (builtin.form == KW_BUILTIN_RECIPROCAL)
        return kw_parser_apply(parser, name.offset, KW_OP_DIVIDE, KW_ONE, node);
    return builtin.form == KW_BUILTIN_LOG10 ? kw_scale(graph, M_LOG10E, node) : node;
}

/* The 2 of sin^2(x) or sin²(x); 1 if there is none. */
static double parse_function_power(kw_parser *parser, kw_token name) {
    bool has_caret = kw_parser_accept(parser, '^');
    kw_token power = parser->next;
    if (!has_caret && power.kind != KW_TOKEN_SUPERSCRIPT)
        return 1;
    if (!kw_parser_accept(parser, has_caret ? KW_TOKEN_NUMBER : KW_TOKEN_SUPERSCRIPT) || power.value <= 0)
        kw_parser_refuse(
            parser, power.offset,
            "this is ambiguous: write a power as %.*s(x)^p, and an inverse by its name, such as asin",
            KW_SPELLING(parser, name));
    return power.value;
}

static kw_node parse_builtin(kw_parser *parser, kw_token name, kw_builtin builtin) {
    if (builtin.form == KW_BUILTIN_CONSTANT)
        return kw_constant(parser->graph, builtin.value);
    double power = parse_function_power(parser, name);
    if (parser->next.kind == '(' || parser->next.kind == '[')
        return kw_parser_apply(parser, name.offset, KW_OP_POWER, parse_call(parser, name, builtin),
                               kw_constant(parser->graph, power));
    if (parser->next.kind == KW_TOKEN_PRIMES)
        return kw_parser_refuse(parser, name.offset, "put the prime after the argument, as in %.*s(x)'",
                                KW_SPELLING(parser, name));
    if (parser->next.kind == KW_TOKEN_NAME || parser->next.kind == KW_TOKEN_NUMBER)
        return kw_parser_refuse(parser, name.offset,
                                "'%.*s' needs parentheses round its argument, since sin x^2 is ambiguous: "
                                "sin(x^2) or sin(x)^2",
                                KW_SPELLING(parser, name));
    return kw_parser_refuse(
        parser, name.offset,
        "'%.*s' is a function, and needs an argument in parentheses; to use the name for a "
        "number, define it under 'parameters'",
        KW_SPELLING(parser, name));
}

kw_node kw_parse_name(kw_parser *parser) {
    kw_token token = parser->next;
    const char *text = parser->text + token.offset;
    const kw_name *name = kw_find_name(parser->scope, text, token.length);
    kw_builtin builtin = {0};
    if (!name && !kw_find_builtin(text, token.length, &builtin))
        return kw_parser_refuse_next(parser);
    kw_parser_advance(parser);
    return name ? parse_user_name(parser, token, *name) : parse_builtin(parser, token, builtin);
}
