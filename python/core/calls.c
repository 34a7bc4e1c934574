/* Leaving the interpreter for a long call, and coming back to it for callables and signals. */
#include "core.h"

#include <string.h>
#include <time.h>

/* Taking the GIL from a busy thread costs a switch interval, 5 ms by default. */
static const double SECONDS_BETWEEN_CHECKS = 0.05;

static void call_with_gil(PyObject *function, size_t count, const double *x, double *values) {
    PyObject *points = kwpy_copy_doubles(x, count);
    PyObject *answer = points ? PyObject_CallFunctionObjArgs(function, points, NULL) : NULL;
    kwpy_doubles found;
    if (answer && kwpy_to_doubles(answer, &found)) {
        if (found.count == count)
            memcpy(values, found.data, count * sizeof *values);
        else
            PyErr_Format(PyExc_SystemError, "%zu values came back for %zu points", found.count, count);
    }
    Py_XDECREF(answer);
    Py_XDECREF(points);
}

int kwpy_call(void *context, size_t count, const double *x, double *values) {
    PyGILState_STATE state = PyGILState_Ensure();
    if (count > 0 && !PyErr_Occurred())
        call_with_gil(context, count, x, values);
    bool failed = PyErr_Occurred() != NULL;
    PyGILState_Release(state);
    return failed;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static int check_signals(void *context, double done) {
    (void)done;
    kwpy_job *job = context;
    if (now() < job->next_check)
        return 0;
    PyGILState_STATE state = PyGILState_Ensure();
    bool stop = PyErr_Occurred() || PyErr_CheckSignals() < 0;
    PyGILState_Release(state);
    job->next_check = stop ? 0 : now() + SECONDS_BETWEEN_CHECKS;
    return stop;
}

bool kwpy_job_begin(kwpy_job *job, bool eigenfunctions, const kw_result *start) {
    if (kw_options_create(&job->options, NULL) != KW_OK) {
        PyErr_NoMemory();
        return false;
    }
    kw_options_set_eigenfunctions(job->options, eigenfunctions);
    kw_options_set_start(job->options, start);
    kw_options_set_monitor(job->options, check_signals, job);
    job->next_check = now() + SECONDS_BETWEEN_CHECKS;
    job->thread = PyEval_SaveThread();
    return true;
}

void kwpy_job_end(kwpy_job *job) {
    PyEval_RestoreThread(job->thread);
    kw_options_destroy(job->options);
}
