/* <knotwave/solver.h> and <knotwave/result.h> */
#include "core.h"

static const char CAPSULE[] = "kw_result";

int kwpy_to_result(PyObject *capsule, void *result) {
    *(kw_result **)result = capsule == Py_None ? NULL : PyCapsule_GetPointer(capsule, CAPSULE);
    return capsule == Py_None || *(kw_result **)result;
}

static void destroy(PyObject *capsule) {
    kw_result_destroy(PyCapsule_GetPointer(capsule, CAPSULE));
}

/* A result without functions is all in its summary, which is far smaller. */
static PyObject *keep_functions(const kw_result *result) {
    if (!kw_result_has_functions(result))
        return Py_NewRef(Py_None);
    PyObject *capsule = PyCapsule_New((void *)result, CAPSULE, destroy);
    if (capsule)
        kw_result_retain(result);
    return capsule;
}

/* A row for each state, with the columns that _summary.py names, stored column by column. */
static PyObject *tabulate_states(const kw_result *result) {
    int states = kw_result_state_count(result), unknowns = kwpy_count_unknowns(kw_result_problem(result));
    int observables = kw_result_observable_count(result), columns = 4 + 2 * observables + unknowns;
    double *cells;
    PyObject *table = kwpy_new_doubles((size_t)states, (size_t)columns, &cells);
    for (int state = 0; table && state < states; state++) {
        double *cell = cells + state;
        *cell = kw_result_index(result, state);
        *(cell += states) = kw_result_eigenvalue(result, state);
        *(cell += states) = kw_result_error(result, state);
        *(cell += states) = kw_result_true_error(result, state);
        for (int i = 0; i < observables; i++)
            *(cell += states) = kw_result_observable(result, state, i);
        for (int i = 0; i < observables; i++)
            *(cell += states) = kw_result_observable_error(result, state, i);
        for (int i = 0; i < unknowns; i++)
            *(cell += states) = kw_result_channel_weight(result, state, i);
    }
    if (PyErr_Occurred()) /* in a callable `exact` */
        Py_CLEAR(table);
    return table;
}

static PyObject *list_texts(const kw_result *result, const char *(*text_at)(const kw_result *, int)) {
    PyObject *texts = PyList_New(0);
    for (int i = 0; texts && text_at(result, i); i++)
        kwpy_append(&texts, kwpy_text(text_at(result, i)));
    return texts;
}

PyObject *kwpy_export_result(const kw_result *result) {
    PyObject *table = tabulate_states(result);
    if (!table)
        return NULL;
    return Py_BuildValue(
        "(NiNNNNNddiiN)N", PyBool_FromLong(kw_problem_eigenvalue(kw_result_problem(result)) != NULL),
        kw_result_state_count(result), table, list_texts(result, kw_result_observable_name),
        kwpy_text(kw_result_reason(result)), list_texts(result, kw_result_warning),
        list_texts(result, kw_result_end), kw_result_continuum(result), kw_result_seconds(result),
        kw_result_order(result), kw_result_size(result),
        kwpy_copy_doubles(kw_result_breakpoints(result), (size_t)kw_result_intervals(result) + 1),
        keep_functions(result));
}

static PyObject *solve(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_problem *problem;
    const kw_result *start;
    int eigenfunctions;
    kwpy_job job;
    if (!PyArg_ParseTuple(arguments, "O&pO&", kwpy_to_problem, &problem, &eigenfunctions, kwpy_to_result,
                          &start) ||
        !kwpy_job_begin(&job, eigenfunctions, start))
        return NULL;
    kw_result *result;
    kw_error error;
    kw_solve(problem, job.options, &result, &error);
    kwpy_job_end(&job);
    PyObject *exported = result && !PyErr_Occurred() ? kwpy_export_result(result) : kwpy_raise(&error);
    kw_result_destroy(result);
    return exported;
}

static PyObject *evaluate(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_result *result;
    int state, unknown, derivative; /* a negative state stands for all */
    kwpy_doubles x;
    if (!PyArg_ParseTuple(arguments, "O&iiiO&", kwpy_to_result, &result, &state, &unknown, &derivative,
                          kwpy_to_doubles, &x))
        return NULL;
    double *values;
    int states = state < 0 ? kw_result_state_count(result) : 1;
    PyObject *array = kwpy_new_doubles((size_t)states, x.count, &values);
    if (!array)
        return NULL;
    kw_error error;
    PyThreadState *thread = PyEval_SaveThread();
    kw_status status =
        state < 0 ? kw_result_evaluate_all(result, unknown, derivative, x.count, x.data, values, &error)
                  : kw_result_evaluate(result, state, unknown, derivative, x.count, x.data, values, &error);
    PyEval_RestoreThread(thread);
    return kwpy_checked(status, &error, array);
}

/* Matrix elements of the formula, or overlaps if that is NULL: the values, their errors, and the shortfall.
 */
static PyObject *integrate(const kw_result *left, const kw_result *right, const char *formula) {
    size_t count = (size_t)kw_result_state_count(left) * (size_t)kw_result_state_count(right);
    double *values, shortfall = 0;
    PyObject *array = kwpy_new_doubles(2, count, &values);
    if (!array)
        return NULL;
    double *errors = values + count;
    kw_error error;
    PyThreadState *thread = PyEval_SaveThread();
    kw_status status = formula ? kw_result_matrix_elements(left, formula, values, errors, &shortfall, &error)
                               : kw_result_overlaps(left, right, values, errors, &shortfall, &error);
    PyEval_RestoreThread(thread);
    return kwpy_checked(status, &error, array) ? Py_BuildValue("Nd", array, shortfall) : NULL;
}

static PyObject *matrix_elements(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_result *result;
    const char *formula;
    if (!PyArg_ParseTuple(arguments, "O&s", kwpy_to_result, &result, &formula))
        return NULL;
    return integrate(result, result, formula);
}

static PyObject *overlaps(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_result *left, *right;
    if (!PyArg_ParseTuple(arguments, "O&O&", kwpy_to_result, &left, kwpy_to_result, &right))
        return NULL;
    return integrate(left, right, NULL);
}

PyMethodDef kwpy_result_methods[] = {
    {"solve", solve, METH_VARARGS, NULL},
    {"result_evaluate", evaluate, METH_VARARGS, NULL},
    {"result_matrix_elements", matrix_elements, METH_VARARGS, NULL},
    {"result_overlaps", overlaps, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
