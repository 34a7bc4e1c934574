/* What the parts of the parser share. After a failure, every token is the end and every node is KW_ZERO. */
#ifndef KW_FORMULA_PARSER_H
#define KW_FORMULA_PARSER_H

#include "solver/formula/store.h"
#include "solver/formula/tokens.h"

typedef struct kw_parser {
    kw_graph *graph;
    const kw_scope *scope;
    const char *text;
    kw_token last, next;
    int nesting, open_bars;
    kw_token bare_unknown; /* in a condition, the first unknown that has no end yet */

    /* The first constant that was no finite real. It is an error only if the result keeps one. */
    int fault_offset;
    char fault[120];

    kw_status status;
    int failure_offset;
    kw_error *error;
} kw_parser;

/* The arguments that "%.*s" needs. */
#define KW_SPELLING(parser, token) (token).length, (parser)->text + (token).offset

/* parser.c */
__attribute__((format(printf, 3, 4))) kw_node kw_parser_refuse(kw_parser *parser, int offset,
                                                               const char *format, ...);
/* Takes over a failure whose message is in `parser->error` already. */
kw_node kw_parser_adopt(kw_parser *parser, int offset, kw_status status);
void kw_parser_advance(kw_parser *parser);
bool kw_parser_accept(kw_parser *parser, int kind);
/* Refuses the next token, which cannot continue the formula, with the likeliest cause. */
kw_node kw_parser_refuse_next(kw_parser *parser);
/* Whether the next token is a comma with a digit hard on each side. */
bool kw_parser_sees_decimal_comma(const kw_parser *parser);
kw_node kw_parser_refuse_decimal_comma(kw_parser *parser, int offset);
/* Reads the bracket that matches `opening`. */
void kw_parser_close(kw_parser *parser, kw_token opening);
/* kw_unary or kw_binary, with a note of any fault. */
kw_node kw_parser_apply(kw_parser *parser, int offset, kw_op op, kw_node a, kw_node b);

/* parse.c */
kw_node kw_parse_expression(kw_parser *parser);

/* parse_name.c */
/* Reads a name, with its primes and arguments. */
kw_node kw_parse_name(kw_parser *parser);
/* Reads any primes that follow `node`. */
kw_node kw_parse_primes(kw_parser *parser, kw_node node);
/* Reads the "(a)" after an expression in the unknowns. */
kw_node kw_parse_place(kw_parser *parser, kw_node node);

#endif
