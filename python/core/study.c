/* <knotwave/study.h> */
#include "core.h"

#include <knotwave/study.h>

/* The items of a list as a C array, each through a converter for "O&". Release it with PyMem_Free. */
static void *read_list(PyObject *list, size_t item_size, int (*convert)(PyObject *, void *)) {
    if (PyErr_Occurred())
        return NULL;
    Py_ssize_t count = PyList_Size(list);
    char *items = PyMem_Calloc((size_t)count, item_size);
    if (!items)
        return PyErr_NoMemory();
    for (Py_ssize_t i = 0; i < count; i++)
        if (!convert(PyList_GetItem(list, i), items + (size_t)i * item_size)) {
            PyMem_Free(items);
            return NULL;
        }
    return items;
}

static int to_int(PyObject *item, void *number) {
    return PyArg_Parse(item, "i", number);
}

static int to_text(PyObject *item, void *text) {
    return PyArg_Parse(item, "s", text);
}

static int to_count(PyObject *bytes, void *count) {
    kwpy_doubles doubles = {0};
    int converted = kwpy_to_doubles(bytes, &doubles);
    *(size_t *)count = doubles.count;
    return converted;
}

static int to_data(PyObject *bytes, void *data) {
    return (*(const char **)data = PyBytes_AsString(bytes)) != NULL;
}

/* Appends the exported result to a list; or, if there is none, the reason. */
static int receive(void *context, size_t point, const double *values, const kw_result *result,
                   const kw_error *failure) {
    (void)point;
    (void)values;
    PyObject **points = context;
    PyGILState_STATE state = PyGILState_Ensure();
    if (!PyErr_Occurred())
        kwpy_append(points, result ? kwpy_export_result(result) : kwpy_text(failure->message));
    bool failed = PyErr_Occurred() != NULL;
    PyGILState_Release(state);
    return failed;
}

static PyObject *sweep(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_problem *problem;
    const kw_result *start;
    PyObject *keys, *axes;
    int eigenfunctions, threads;
    if (!PyArg_ParseTuple(arguments, "O&O!O!pO&i", kwpy_to_problem, &problem, &PyList_Type, &keys,
                          &PyList_Type, &axes, &eigenfunctions, kwpy_to_result, &start, &threads))
        return NULL;
    int axis_count = (int)PyList_Size(axes);
    const char **names = read_list(keys, sizeof *names, to_text);
    size_t *counts = read_list(axes, sizeof *counts, to_count);
    const double **values = read_list(axes, sizeof *values, to_data);
    PyObject *points = values ? PyList_New(0) : NULL;
    kw_status status = KW_OK;
    kw_error error;
    kwpy_job job;
    if (points && kwpy_job_begin(&job, eigenfunctions, start)) {
        kw_options_set_threads(job.options, threads);
        status = kw_sweep(problem, axis_count, names, counts, values, job.options, receive, &points, &error);
        kwpy_job_end(&job);
    }
    PyMem_Free(names);
    PyMem_Free(counts);
    PyMem_Free(values);
    return kwpy_checked(status == KW_UNMET ? KW_OK : status, &error, points);
}

/* The fields of knotwave.Run. */
static PyObject *export_run(const kw_convergence *study, int run) {
    double figure[KW_RUN_EXPECTED_RATE + 1];
    for (int i = 0; i <= KW_RUN_EXPECTED_RATE; i++)
        figure[i] = kw_convergence_figure(study, run, (kw_run_figure)i);
    return Py_BuildValue("siiiddddddN", kw_convergence_spacing(study, run), (int)figure[KW_RUN_ORDER],
                         (int)figure[KW_RUN_INTERVALS], (int)fmax(figure[KW_RUN_SIZE], 0),
                         figure[KW_RUN_ERROR], figure[KW_RUN_RELATIVE_ERROR], figure[KW_RUN_SECONDS],
                         figure[KW_RUN_CONDITION], figure[KW_RUN_RATE], figure[KW_RUN_EXPECTED_RATE],
                         kwpy_text(kw_convergence_reason(study, run)));
}

static PyObject *export_convergence(const kw_convergence *study) {
    PyObject *runs = PyList_New(0);
    for (int run = 0; runs && run < kw_convergence_run_count(study); run++)
        kwpy_append(&runs, export_run(study, run));
    PyObject *warnings = runs ? PyList_New(0) : NULL;
    for (int i = 0; warnings && i < kw_convergence_warning_count(study); i++)
        kwpy_append(&warnings, kwpy_text(kw_convergence_warning(study, i)));
    return Py_BuildValue("NdiiN", runs, kw_convergence_floor(study), kw_convergence_smallest(study),
                         kw_convergence_fastest(study), warnings);
}

static PyObject *converge(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_problem *problem;
    PyObject *lists[3];
    if (!PyArg_ParseTuple(arguments, "O&O!O!O!", kwpy_to_problem, &problem, &PyList_Type, &lists[0],
                          &PyList_Type, &lists[1], &PyList_Type, &lists[2]))
        return NULL;
    int counts[] = {(int)PyList_Size(lists[0]), (int)PyList_Size(lists[1]), (int)PyList_Size(lists[2])};
    int *orders = read_list(lists[0], sizeof *orders, to_int);
    int *intervals = read_list(lists[1], sizeof *intervals, to_int);
    const char **spacings = read_list(lists[2], sizeof *spacings, to_text);
    kw_convergence *study = NULL;
    kw_error error;
    kwpy_job job;
    if (spacings && kwpy_job_begin(&job, false, NULL)) {
        kw_converge(problem, counts[0], orders, counts[1], intervals, counts[2], spacings, job.options,
                    &study, &error);
        kwpy_job_end(&job);
    }
    PyMem_Free(orders);
    PyMem_Free(intervals);
    PyMem_Free(spacings);
    PyObject *exported = study && !PyErr_Occurred() ? export_convergence(study) : kwpy_raise(&error);
    kw_convergence_destroy(study);
    return exported;
}

PyMethodDef kwpy_study_methods[] = {
    {"sweep", sweep, METH_VARARGS, NULL},
    {"converge", converge, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
