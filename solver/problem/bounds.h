/* What the readers accept. docs/limits.md lists the same figures. */
#ifndef KW_PROBLEM_BOUNDS_H
#define KW_PROBLEM_BOUNDS_H

enum {
    KW_MAX_FILE_BYTES = 4 << 20,
    KW_MAX_EXPANDED_BYTES = 8 << 20, /* with aliases written out */
    KW_MAX_DOCUMENT_DEPTH = 16,
    KW_MAX_DOCUMENT_ITEMS = 500000,
    KW_MAX_ANCHORS = 1000,
    KW_MAX_WARNINGS = 100,
    KW_MAX_SETTINGS = 10000,
    KW_MAX_NAMES = 1000,          /* each of parameters, functions and observables */
    KW_MAX_DEFINITION_DEPTH = 64, /* of names defined through other names */
    KW_MAX_UNKNOWNS = 100,
    KW_MAX_CONDITIONS = 800,
    KW_MAX_CHAIN_BYTES = 10000, /* of conditions written as a = b = c */
    KW_MAX_BREAKPOINTS = 10000,
    KW_MAX_STATES = 100000,      /* also the highest index, plus one */
    KW_MAX_MATRIX_STATES = 2000, /* between which matrix elements or overlaps are taken */
    KW_MAX_BASIS_ORDER = 40,
    KW_MAX_INTERVALS = 2000000,
    KW_MAX_TABLE_BYTES = 256 << 20, /* this and the next, in all of a problem's tables together */
    KW_MAX_TABLE_ROWS = 4000000,
    KW_MAX_TABLE_COLUMN = 10000,
    KW_MAX_TABLE_ORDER = 16
};

#endif
