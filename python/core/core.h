/* knotwave._core: the public C API, as functions that _core.pyi describes.
 *
 * Arrays come in as bytes and go out as bytearrays, so NumPy is not needed to build. C objects travel in
 * capsules. A callback's context is a borrowed Python object, which the Python classes keep alive, where the
 * garbage collector can see it. */
#ifndef KW_PYTHON_CORE_H
#define KW_PYTHON_CORE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <knotwave/solver.h>

#include <stdbool.h>

extern PyMethodDef kwpy_settings_methods[], kwpy_problem_methods[], kwpy_result_methods[],
    kwpy_study_methods[], kwpy_basis_methods[];

/* Lent by a bytes object. */
typedef struct kwpy_doubles {
    const double *data;
    size_t count;
} kwpy_doubles;

/* Converters for PyArg_ParseTuple's "O&". A result may be None, which gives NULL. */
int kwpy_to_doubles(PyObject *bytes, void *doubles);
int kwpy_to_problem(PyObject *capsule, void *problem);
int kwpy_to_result(PyObject *capsule, void *result);

/* A bytearray of rows * columns doubles, which the caller fills through *data. */
PyObject *kwpy_new_doubles(size_t rows, size_t columns, double **data);
PyObject *kwpy_copy_doubles(const double *data, size_t count);
/* None for NULL. */
PyObject *kwpy_text(const char *text);
/* Takes over `item`. If that is NULL or cannot be added, the list is released and becomes NULL. */
void kwpy_append(PyObject **list, PyObject *item);

/* Raises the exception for a failed call, unless a callback's own is pending. Returns NULL. */
PyObject *kwpy_raise(const kw_error *error);
/* `value` after KW_OK. Otherwise it is released, and the exception is raised. */
PyObject *kwpy_checked(kw_status status, const kw_error *error, PyObject *value);

/* A kw_callback whose context maps bytes to bytes. Its exception stays pending in the calling thread. */
int kwpy_call(void *context, size_t count, const double *x, double *values);

/* A long call, during which other threads run and signals are still handled. */
typedef struct kwpy_job {
    kw_options *options;
    PyThreadState *thread;
    double next_check;
} kwpy_job;

/* Releases the GIL, until kwpy_job_end. False, with an exception, if memory ran out. */
bool kwpy_job_begin(kwpy_job *job, bool eigenfunctions, const kw_result *start);
void kwpy_job_end(kwpy_job *job);

int kwpy_count_unknowns(const kw_problem *problem);
/* The fields of knotwave._summary.Summary, and a capsule if the result has functions, else None. */
PyObject *kwpy_export_result(const kw_result *result);

#endif
