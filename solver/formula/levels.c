/* Solving node = level by undoing one operation after another, which is quick and exact. What cannot be
 * undone goes to subdivision. */
#include "solver/formula/calculus.h"
#include "solver/formula/scalar.h"
#include "solver/formula/search.h"

enum {
    MAX_DEPTH = 100
};

static void solve(kw_search *search, kw_node node, double level, int depth);

void kw_search_note(kw_search *search, double x) {
    const double *range = search->range;
    if (!isfinite(x) || (x < range[0] && !kw_agree(x, range[0])) || (x > range[1] && !kw_agree(x, range[1])))
        return;
    if (search->point_count == search->point_limit) {
        search->is_swamped = true;
        return;
    }
    if (search->point_count == search->point_capacity) {
        int capacity = 4 * search->point_capacity + 16;
        double *grown = kw_arena_grow(search->arena, search->points, (size_t)search->point_count,
                                      (size_t)capacity, sizeof x);
        if (!grown) {
            kw_graph_fail_memory(search->graph);
            return;
        }
        search->points = grown;
        search->point_capacity = capacity;
    }
    search->points[search->point_count++] = x == 0 ? 0 : x;
}

static bool may_go_on(kw_search *search) {
    search->is_swamped |= --search->budget < 0;
    return !search->is_swamped && search->graph->status == KW_OK;
}

/* The one operand that is not constant, or KW_ZERO. */
static kw_node varying_operand(const kw_graph *graph, const kw_node_info *info) {
    int count = kw_operand_count(info->op);
    if (count == 1 || (count == 2 && graph->nodes[info->operands[1]].op == KW_OP_CONSTANT))
        return info->operands[0];
    return count == 2 && graph->nodes[info->operands[0]].op == KW_OP_CONSTANT ? info->operands[1] : KW_ZERO;
}

/* Where the variable occurs only once, interval arithmetic gives the true range. */
static bool is_chain(const kw_graph *graph, kw_node node) {
    for (int depth = 0; node > KW_X && depth < MAX_DEPTH && graph->nodes[node].op != KW_OP_EXTERNAL; depth++)
        node = varying_operand(graph, &graph->nodes[node]);
    return node == KW_X;
}

static void solve_periodic(kw_search *search, kw_node node, double phase, double period, int depth) {
    kw_graph *graph = search->graph;
    if (!is_chain(graph, node)) {
        kw_node angle = kw_scale(graph, M_PI / period, kw_shift(graph, -phase, node));
        kw_isolate_zeros(search, kw_unary(graph, KW_OP_SIN, angle), false);
        return;
    }
    double bounds[2];
    kw_enclose(graph, node, search->range[0], search->range[1], bounds);
    search->budget -= MAX_DEPTH;
    if (isnan(bounds[0]))
        return;
    double first = floor((bounds[0] - phase) / period), count = ceil((bounds[1] - phase) / period) - first;
    search->is_swamped |= !(count <= search->point_limit);
    for (int k = 0; !search->is_swamped && k <= count; k++)
        solve(search, node, phase + (first + k) * period, depth);
}

static void solve_wave(kw_search *search, kw_op op, kw_node angle, double level, int depth) {
    if (op == KW_OP_TAN || level == 0) {
        solve_periodic(search, angle, op == KW_OP_COS ? M_PI_2 : atan(level), M_PI, depth);
    } else if (kw_agree(fabs(level), 1)) {
        double phase = op == KW_OP_SIN ? copysign(M_PI_2, level) : level > 0 ? 0 : M_PI;
        solve_periodic(search, angle, phase, 2 * M_PI, depth);
    } else if (fabs(level) < 1) {
        double phase = op == KW_OP_SIN ? asin(level) : acos(level);
        solve_periodic(search, angle, phase, 2 * M_PI, depth);
        solve_periodic(search, angle, op == KW_OP_SIN ? M_PI - phase : -phase, 2 * M_PI, depth);
    }
}

/* The operand at which a function takes a value: the positive one, if the function is even. NaN if there is
 * none. False if the function has no simple inverse. */
static bool invert_function(kw_op op, double level, double *operand) {
    static const kw_op inverses[KW_OP_POLYGAMMA + 1] = {
        [KW_OP_NEGATE] = KW_OP_NEGATE, [KW_OP_ASIN] = KW_OP_SIN,    [KW_OP_ACOS] = KW_OP_COS,
        [KW_OP_ATAN] = KW_OP_TAN,      [KW_OP_SINH] = KW_OP_ASINH,  [KW_OP_COSH] = KW_OP_ACOSH,
        [KW_OP_TANH] = KW_OP_ATANH,    [KW_OP_ASINH] = KW_OP_SINH,  [KW_OP_ACOSH] = KW_OP_COSH,
        [KW_OP_ATANH] = KW_OP_TANH,    [KW_OP_EXP] = KW_OP_LOG,     [KW_OP_EXPM1] = KW_OP_LOG1P,
        [KW_OP_LOG] = KW_OP_EXP,       [KW_OP_LOG1P] = KW_OP_EXPM1, [KW_OP_ABS] = KW_OP_ABS,
    };
    if (op == KW_OP_SQRT)
        *operand = level * level;
    else if (op == KW_OP_CBRT)
        *operand = level * level * level;
    else if (op == KW_OP_SECH)
        *operand = acosh(1 / level);
    else if (inverses[op])
        *operand = kw_apply_unary(inverses[op], 0, level);
    else
        return false;
    bool is_unsigned = op == KW_OP_SQRT || op == KW_OP_ABS || op == KW_OP_ACOS || op == KW_OP_ACOSH;
    if ((is_unsigned && level < 0) || (op == KW_OP_ASIN && fabs(level) > M_PI_2) ||
        (op == KW_OP_ATAN && fabs(level) >= M_PI_2) || (op == KW_OP_ACOS && level > M_PI))
        *operand = NAN;
    return true;
}

static double difference(double a, double b) {
    return kw_agree(a, b) ? 0 : a - b;
}

/* The same for an operation with the constant c, which stands first or second. */
static bool invert_arithmetic(kw_op op, double c, bool is_first, double level, double *operand) {
    if (op == KW_OP_ADD || op == KW_OP_SUBTRACT)
        *operand = op == KW_OP_ADD ? difference(level, c)
                   : is_first      ? difference(c, level)
                                   : difference(level, -c);
    else if (op == KW_OP_MULTIPLY || op == KW_OP_DIVIDE)
        *operand = op == KW_OP_MULTIPLY ? level / c : is_first ? c / level : level * c;
    else if (op == KW_OP_POWER && is_first)
        *operand = log(level) / log(c);
    else if (op == KW_OP_POWER && fabs(fmod(c, 2)) == 1)
        *operand = copysign(c == 3 ? cbrt(level) : pow(fabs(level), 1 / c), level);
    else if (op == KW_OP_POWER)
        *operand = level < 0 ? NAN : c == 2 ? sqrt(level) : pow(level, 1 / c);
    else
        return false;
    return true;
}

static bool is_even(const kw_graph *graph, const kw_node_info *info) {
    const kw_node_info *second = &graph->nodes[info->operands[1]];
    return info->op == KW_OP_ABS || info->op == KW_OP_COSH || info->op == KW_OP_SECH ||
           (info->op == KW_OP_POWER && second->op == KW_OP_CONSTANT && fmod(second->value, 2) == 0);
}

static bool invert(const kw_graph *graph, const kw_node_info *info, double level, double *operand) {
    kw_node varying = varying_operand(graph, info);
    if (varying == KW_ZERO)
        return false;
    if (kw_operand_count(info->op) == 1)
        return invert_function(info->op, level, operand);
    bool is_first = varying == info->operands[1];
    return invert_arithmetic(info->op, graph->nodes[info->operands[!is_first]].value, is_first, level,
                             operand);
}

static bool is_wave(kw_op op) {
    return op == KW_OP_SIN || op == KW_OP_COS || op == KW_OP_TAN;
}

static void solve(kw_search *search, kw_node node, double level, int depth) {
    kw_graph *graph = search->graph;
    kw_node_info info = graph->nodes[node];
    if (!(info.holds & KW_HAS_VARIABLE) || kw_is_staircase(info.op) || !isfinite(level) || !may_go_on(search))
        return;
    bool may_descend = depth++ < MAX_DEPTH;
    double operand;
    if (node == KW_X) {
        kw_search_note(search, level);
    } else if (may_descend && invert(graph, &info, level, &operand)) {
        solve(search, varying_operand(graph, &info), operand, depth);
        if (operand != 0 && is_even(graph, &info))
            solve(search, varying_operand(graph, &info), -operand, depth);
    } else if (may_descend && is_wave(info.op) && is_chain(graph, info.operands[0])) {
        solve_wave(search, info.op, info.operands[0], level, depth);
    } else if (may_descend && level == 0 && (info.op == KW_OP_MULTIPLY || info.op == KW_OP_DIVIDE)) {
        solve(search, info.operands[0], 0, depth);
        if (info.op == KW_OP_MULTIPLY)
            solve(search, info.operands[1], 0, depth);
    } else {
        kw_isolate_zeros(search, kw_shift(graph, -level, node), false);
    }
}

/* A monotone function turns where its operand does; an even one, or a wave, also of its own accord. */
static void solve_turns(kw_search *search, kw_node node) {
    kw_graph *graph = search->graph;
    for (double unused; node != KW_X && may_go_on(search);) {
        kw_node_info info = graph->nodes[node];
        kw_node operand = varying_operand(graph, &info);
        if (is_wave(info.op)) {
            if (info.op != KW_OP_TAN)
                solve_periodic(search, operand, info.op == KW_OP_SIN ? M_PI_2 : 0, M_PI, 0);
        } else if (!invert(graph, &info, 1, &unused)) {
            kw_isolate_zeros(search, kw_derivative(graph, node), true);
            return;
        } else if (is_even(graph, &info)) {
            solve(search, operand, 0, 0);
        }
        node = operand;
    }
}

/* Whether the question is to be put again, on a range that has been narrowed for it. */
static bool must_retry(kw_search *search) {
    double *range = search->range, anchor = search->anchor;
    bool was_swamped = search->is_swamped;
    search->is_swamped = false;
    if (!was_swamped)
        return false;
    double reach = fmin(fmax(range[1] - anchor, anchor - range[0]), 1e30) / 4;
    if (search->budget < 0 || reach < 1e-30)
        reach = 0;
    range[0] = fmax(range[0], anchor - reach);
    range[1] = fmin(range[1], anchor + reach);
    search->point_count = 0;
    return range[0] < range[1];
}

void kw_find_level(kw_search *search, kw_node node, double level) {
    search->point_count = 0;
    do
        solve(search, node, level, 0);
    while (must_retry(search));
}

void kw_find_levels(kw_search *search, kw_node node, double phase, double period) {
    search->point_count = 0;
    do
        solve_periodic(search, node, phase, period, 0);
    while (must_retry(search));
}

void kw_find_turns(kw_search *search, kw_node node) {
    search->point_count = 0;
    do
        solve_turns(search, node);
    while (must_retry(search));
}
