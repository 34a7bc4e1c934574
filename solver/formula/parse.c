/* Recursive descent, from the loosest binding to the tightest:
 * comparisons; + and -; *, / and juxtaposition; signs; powers; primes and superscripts. */
#include "lib/fail.h"
#include "solver/formula/names.h"
#include "solver/formula/parser.h"
#include "solver/formula/tape.h"

#include <math.h>
#include <string.h>

static kw_node parse_signed(kw_parser *parser);

static bool is_opening(int kind) {
    return kind == '(' || kind == '[' || kind == '{';
}

static bool is_closing(int kind) {
    return kind == ')' || kind == ']' || kind == '}';
}

/* Whether the next token starts a factor that multiplies with no sign: 2x, 2 sin(x), (1 - x)u, x²u. */
static bool sees_juxtaposition(const kw_parser *parser) {
    kw_token last = parser->last, next = parser->next;
    bool touches = last.offset + last.length == next.offset;
    bool is_pi = next.kind == KW_TOKEN_NUMBER && next.value == M_PI && next.length == sizeof "π" - 1;
    bool starts_factor = next.kind == KW_TOKEN_NAME || next.kind == KW_TOKEN_ROOT || is_opening(next.kind) ||
                         is_pi || (next.kind == '|' && parser->open_bars == 0);
    return starts_factor && (last.kind == KW_TOKEN_NUMBER ||
                             (touches && (is_closing(last.kind) || last.kind == KW_TOKEN_SUPERSCRIPT)));
}

static kw_node parse_number(kw_parser *parser) {
    kw_token number = parser->next;
    const char *text = parser->text + number.offset;
    size_t digits = strspn(text, "0123456789");
    bool has_exponent = digits + 1 < (size_t)number.length && (text[digits] | 0x20) == 'd';
    if (has_exponent && !strchr("0123456789", text[digits + 1]) &&
        kw_find_name(parser->scope, text + digits, 1))
        return kw_parser_refuse(parser, number.offset,
                                "%.*s is ambiguous: write a power of ten with e, or a product with *",
                                KW_SPELLING(parser, number));
    kw_parser_advance(parser);
    if (parser->next.kind == KW_TOKEN_PRIMES)
        return kw_parser_refuse(
            parser, parser->next.offset,
            "a prime follows a number; put what is differentiated in brackets, as in (x^2)'");
    return kw_constant(parser->graph, number.value);
}

static kw_node parse_group(kw_parser *parser) {
    kw_token opening = parser->next;
    int outer_bars = parser->open_bars;
    parser->open_bars = opening.kind == '|';
    kw_parser_advance(parser);
    kw_node node = kw_parse_expression(parser);
    kw_parser_close(parser, opening);
    parser->open_bars = outer_bars;
    if (opening.kind == '|')
        return kw_unary(parser->graph, KW_OP_ABS, node);
    node = kw_parse_primes(parser, node);
    bool needs_place = parser->scope->ends && kw_graph_holds(parser->graph, node, KW_HAS_UNKNOWN);
    return needs_place && parser->next.kind == '(' ? kw_parse_place(parser, node) : node;
}

static kw_node parse_primary(kw_parser *parser) {
    kw_token last = parser->last, next = parser->next;
    if (next.kind == KW_TOKEN_NUMBER)
        return parse_number(parser);
    if (next.kind == KW_TOKEN_NAME)
        return kw_parse_name(parser);
    if (is_opening(next.kind) || next.kind == '|')
        return parse_group(parser);
    if (next.kind == KW_TOKEN_END && last.length == 0)
        return kw_parser_refuse(parser, 0, "the formula is empty");
    if (next.kind == KW_TOKEN_END)
        return kw_parser_refuse(parser, last.offset, "the formula ends after '%.*s'; a value must follow",
                                KW_SPELLING(parser, last));
    if (next.kind == KW_TOKEN_PRIMES)
        return kw_parser_refuse(
            parser, next.offset,
            "a prime or quotation mark with nothing before it; quote a formula with straight "
            "quotes, or with none");
    return kw_parser_refuse(parser, next.offset, "a number, a name or a bracket must come before '%.*s'",
                            KW_SPELLING(parser, next));
}

/* The exponent in x^2y, or the radicand in √2x, might be meant to take in the next factor. */
static kw_node parse_tight_operand(kw_parser *parser, const char *example) {
    kw_node operand = parse_signed(parser);
    if (parser->last.kind == KW_TOKEN_NUMBER && sees_juxtaposition(parser))
        return kw_parser_refuse(parser, parser->next.offset, "this is ambiguous: %s", example);
    return operand;
}

/* Textbooks write the third and higher derivatives as u^(3), u^(4). */
static bool sees_order_as_power(const kw_parser *parser, kw_node base) {
    const char *at = parser->text + parser->next.offset;
    return parser->graph->nodes[base].op == KW_OP_UNKNOWN && parser->last.kind == KW_TOKEN_NAME &&
           at[0] == '^' && at[1] == '(' && at[2] >= '3' && at[2] <= '9' && at[3] == ')';
}

static kw_node parse_power(kw_parser *parser) {
    kw_node node = kw_parse_primes(parser, parse_primary(parser));
    kw_token sign = parser->next;
    if (kw_parser_accept(parser, KW_TOKEN_SUPERSCRIPT)) {
        if (parser->next.kind == '^' || parser->next.kind == KW_TOKEN_PRIMES)
            return kw_parser_refuse(parser, parser->next.offset,
                                    "this is ambiguous: put the power in brackets");
        return kw_parser_apply(parser, sign.offset, KW_OP_POWER, node,
                               kw_constant(parser->graph, sign.value));
    }
    if (sees_order_as_power(parser, node))
        return kw_parser_refuse(
            parser, sign.offset,
            "this is ambiguous: u^(4) may be a power or a derivative; write u^4 or u''''");
    if (!kw_parser_accept(parser, '^'))
        return node;
    kw_node exponent = parse_tight_operand(parser, "a^2b may be a^2*b or a^(2*b); write one of those");
    return kw_parser_apply(parser, sign.offset, KW_OP_POWER, node, exponent);
}

/* Every cycle of the descent passes through here. */
static kw_node parse_signed(kw_parser *parser) {
    int offset = parser->next.offset;
    if (parser->nesting == KW_FORMULA_MAX_NESTING)
        return kw_parser_refuse(parser, offset,
                                "the formula is nested more deeply than the limit of %d levels",
                                KW_FORMULA_MAX_NESTING);
    parser->nesting++;
    kw_node node;
    if (kw_parser_accept(parser, '-'))
        node = kw_negate(parser->graph, parse_signed(parser));
    else if (kw_parser_accept(parser, '+'))
        node = parse_signed(parser);
    else if (kw_parser_accept(parser, KW_TOKEN_ROOT))
        node = kw_parser_apply(
            parser, offset, KW_OP_SQRT,
            parse_tight_operand(parser, "√2b may be sqrt(2)*b or sqrt(2*b); write one of those"), KW_ZERO);
    else
        node = parse_power(parser);
    parser->nesting--;
    return node;
}

static kw_node parse_product(kw_parser *parser) {
    kw_node node = parse_signed(parser);
    for (kw_op op = KW_OP_MULTIPLY;;) {
        int offset = parser->next.offset;
        if (kw_parser_accept(parser, '*'))
            op = KW_OP_MULTIPLY;
        else if (kw_parser_accept(parser, '/'))
            op = KW_OP_DIVIDE;
        else if (!sees_juxtaposition(parser))
            return node;
        else if (op == KW_OP_DIVIDE)
            return kw_parser_refuse(
                parser, offset,
                "this is ambiguous: 1/2x may be (1/2)*x or 1/(2*x); write * or brackets to "
                "say which");
        node = kw_parser_apply(parser, offset, op, node, parse_signed(parser));
    }
}

static kw_node parse_sum(kw_parser *parser) {
    kw_node node = parse_product(parser);
    for (kw_token sign = parser->next; sign.kind == '+' || sign.kind == '-'; sign = parser->next) {
        kw_parser_advance(parser);
        node = kw_parser_apply(parser, sign.offset, sign.kind == '+' ? KW_OP_ADD : KW_OP_SUBTRACT, node,
                               parse_product(parser));
    }
    return node;
}

static bool is_comparison(int kind) {
    return kind == '<' || kind == '>' || (kind >= KW_TOKEN_AT_MOST && kind <= KW_TOKEN_DIFFERENT);
}

static kw_node comparison(kw_graph *graph, int kind, kw_node a, kw_node b) {
    if (kind == KW_TOKEN_SAME || kind == KW_TOKEN_DIFFERENT) {
        kw_node same = kw_binary(graph, KW_OP_EQUAL, a, b);
        return kind == KW_TOKEN_SAME ? same : kw_subtract(graph, KW_ONE, same);
    }
    kw_op op = kind == '<' || kind == '>' ? KW_OP_LESS : KW_OP_LESS_EQUAL;
    return kind == '<' || kind == KW_TOKEN_AT_MOST ? kw_binary(graph, op, a, b) : kw_binary(graph, op, b, a);
}

/* a < b < c means that both comparisons hold. */
kw_node kw_parse_expression(kw_parser *parser) {
    kw_node left = parse_sum(parser), all = KW_ONE;
    if (!is_comparison(parser->next.kind))
        return left;
    for (int kind = parser->next.kind; is_comparison(kind); kind = parser->next.kind) {
        kw_parser_advance(parser);
        kw_node right = parse_sum(parser);
        all = kw_multiply(parser->graph, all, comparison(parser->graph, kind, left, right));
        left = right;
    }
    return all;
}

static kw_node parse_sides(kw_parser *parser) {
    kw_node left = kw_parse_expression(parser);
    int offset = parser->next.offset;
    if (parser->next.kind == KW_TOKEN_END)
        return kw_parser_refuse(parser, offset,
                                "an equation needs one '=' between its two sides, as in ... = 0");
    if (!kw_parser_accept(parser, '='))
        return kw_parser_refuse_next(parser);
    kw_node right = kw_parse_expression(parser);
    if (parser->next.kind == '=')
        return kw_parser_refuse(parser, parser->next.offset,
                                "an equation has just one '='; write a = b = c as two, a = c and b = c");
    return kw_parser_apply(parser, offset, KW_OP_SUBTRACT, left, right);
}

/* Defining a name may parse another formula. Doing so before the descent keeps the two depths from
 * multiplying. */
static void define_pending_names(kw_parser *parser) {
    const kw_scope *scope = parser->scope;
    kw_token token = {0};
    while (scope->define && kw_read_token(parser->text, token.offset + token.length, &token, NULL) == KW_OK &&
           token.kind != KW_TOKEN_END) {
        const kw_name *known = token.kind == KW_TOKEN_NAME
                                   ? kw_find_name(scope, parser->text + token.offset, token.length)
                                   : NULL;
        if (!known || known->kind != KW_NAME_PENDING)
            continue;
        kw_name name = *known;
        kw_status status = scope->define(scope->context, &name, parser->error);
        if (status != KW_OK) {
            kw_parser_adopt(parser, token.offset, status);
            return;
        }
    }
}

static void check_constants(kw_parser *parser, kw_node node) {
    kw_scratch scratch;
    kw_scratch_start(&scratch);
    kw_tape tape;
    if (!kw_tape_record(&scratch, parser->graph, 1, &node, 0, &tape))
        kw_graph_fail_memory(parser->graph);
    for (int i = 0; i < tape.count; i++)
        if (!isfinite(tape.steps[i].value))
            kw_parser_refuse(parser, parser->fault_offset, "this has no finite value: %s", parser->fault);
    kw_scratch_release(&scratch);
}

static void check_condition(kw_parser *parser, kw_node node) {
    kw_token unknown = parser->bare_unknown;
    if (kw_graph_holds(parser->graph, node, KW_HAS_UNKNOWN))
        kw_parser_refuse(parser, unknown.offset,
                         "a condition must say at which end '%.*s' is taken, as in %.*s(%g)",
                         KW_SPELLING(parser, unknown), KW_SPELLING(parser, unknown), parser->scope->ends[0]);
    else if (kw_graph_holds(parser->graph, node, KW_HAS_VARIABLE))
        kw_parser_refuse(
            parser, 0,
            "a condition cannot depend on the variable; write the end in its place, and give each "
            "function an argument, as in p(%g)",
            parser->scope->ends[0]);
}

static kw_status parse_text(kw_parser *parser, kw_node (*parse)(kw_parser *), kw_node *node, size_t *offset) {
    if (strnlen(parser->text, KW_FORMULA_MAX_BYTES + 1) > KW_FORMULA_MAX_BYTES)
        kw_parser_refuse(parser, 0, "the formula is longer than the limit of %d bytes", KW_FORMULA_MAX_BYTES);
    else
        define_pending_names(parser);
    kw_parser_advance(parser);
    *node = parse(parser);
    if (parser->next.kind != KW_TOKEN_END)
        kw_parser_refuse_next(parser);
    if (parser->fault[0])
        check_constants(parser, *node);
    if (parser->scope->ends)
        check_condition(parser, *node);
    if (parser->graph->status != KW_OK) { /* its zeros may have caused the other complaints */
        parser->status = kw_graph_status(parser->graph, parser->error);
        parser->failure_offset = 0;
    }
    if (parser->status != KW_OK) {
        *node = KW_ZERO;
        if (offset)
            *offset = (size_t)parser->failure_offset;
    }
    return parser->status;
}

kw_status kw_parse_formula(kw_graph *graph, const kw_scope *scope, const char *text, kw_node *node,
                           size_t *offset, kw_error *error) {
    kw_parser parser = {.graph = graph, .scope = scope, .text = text, .error = error};
    return parse_text(&parser, kw_parse_expression, node, offset);
}

kw_status kw_parse_equation(kw_graph *graph, const kw_scope *scope, const char *text, kw_node *residual,
                            size_t *offset, kw_error *error) {
    kw_parser parser = {.graph = graph, .scope = scope, .text = text, .error = error};
    return parse_text(&parser, parse_sides, residual, offset);
}
