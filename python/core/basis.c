/* <knotwave/basis.h> */
#include "core.h"

#include <knotwave/basis.h>

static const char CAPSULE[] = "kw_basis";

static int to_basis(PyObject *capsule, void *basis) {
    return (*(kw_basis **)basis = PyCapsule_GetPointer(capsule, CAPSULE)) != NULL;
}

static void destroy(PyObject *capsule) {
    kw_basis_destroy(PyCapsule_GetPointer(capsule, CAPSULE));
}

static PyObject *hand_over(kw_basis *basis, const kw_error *error) {
    PyObject *capsule = basis ? PyCapsule_New(basis, CAPSULE, destroy) : kwpy_raise(error);
    if (!capsule)
        kw_basis_destroy(basis);
    return capsule;
}

static int to_knots(PyObject *bytes, void *knots) {
    if (!kwpy_to_doubles(bytes, knots))
        return 0;
    if (((kwpy_doubles *)knots)->count > INT_MAX)
        PyErr_SetString(PyExc_OverflowError, "there are too many knots");
    return !PyErr_Occurred();
}

static PyObject *create(PyObject *Py_UNUSED(module), PyObject *arguments) {
    int order;
    kwpy_doubles knots;
    if (!PyArg_ParseTuple(arguments, "iO&", &order, to_knots, &knots))
        return NULL;
    kw_basis *basis;
    kw_error error;
    kw_basis_create(order, (int)knots.count, knots.data, &basis, &error);
    return hand_over(basis, &error);
}

static PyObject *from_breakpoints(PyObject *Py_UNUSED(module), PyObject *arguments) {
    int order, left, right;
    kwpy_doubles points;
    if (!PyArg_ParseTuple(arguments, "iO&ii", &order, to_knots, &points, &left, &right))
        return NULL;
    kw_basis *basis;
    kw_error error;
    kw_basis_from_breakpoints(order, (int)points.count, points.data, left, right, &basis, &error);
    return hand_over(basis, &error);
}

static PyObject *periodic(PyObject *Py_UNUSED(module), PyObject *arguments) {
    int order;
    kwpy_doubles points;
    if (!PyArg_ParseTuple(arguments, "iO&", &order, to_knots, &points))
        return NULL;
    kw_basis *basis;
    kw_error error;
    kw_basis_periodic(order, (int)points.count, points.data, 1, &basis, &error);
    return hand_over(basis, &error);
}

static PyObject *describe(PyObject *Py_UNUSED(module), PyObject *capsule) {
    const kw_basis *basis;
    if (!to_basis(capsule, &basis))
        return NULL;
    int count;
    const double *knots = kw_basis_knots(basis, &count);
    double domain[2];
    kw_basis_domain(basis, domain);
    return Py_BuildValue("iiN(dd)", kw_basis_order(basis), kw_basis_size(basis),
                         kwpy_copy_doubles(knots, (size_t)count), domain[0], domain[1]);
}

static PyObject *evaluate_dense(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_basis *basis;
    int derivative;
    kwpy_doubles x;
    if (!PyArg_ParseTuple(arguments, "O&iO&", to_basis, &basis, &derivative, kwpy_to_doubles, &x))
        return NULL;
    double *rows;
    PyObject *array = kwpy_new_doubles(x.count, (size_t)kw_basis_size(basis), &rows);
    if (!array)
        return NULL;
    kw_error error;
    PyThreadState *thread = PyEval_SaveThread();
    kw_status status = kw_basis_evaluate_dense(basis, derivative, x.count, x.data, rows, &error);
    PyEval_RestoreThread(thread);
    return kwpy_checked(status, &error, array);
}

static PyObject *evaluate(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_basis *basis;
    int derivatives;
    kwpy_doubles x;
    if (!PyArg_ParseTuple(arguments, "O&iO&", to_basis, &basis, &derivatives, kwpy_to_doubles, &x))
        return NULL;
    double *values;
    size_t layers = derivatives > 0 ? (size_t)derivatives + 1 : 1;
    PyObject *array = kwpy_new_doubles(x.count, layers * (size_t)kw_basis_order(basis), &values);
    PyObject *first = array ? PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)(x.count * sizeof(int))) : NULL;
    PyObject *both = Py_BuildValue("NN", first, array);
    if (!both)
        return NULL;
    int *indices = (int *)PyByteArray_AsString(first);
    kw_error error;
    PyThreadState *thread = PyEval_SaveThread();
    kw_status status = kw_basis_evaluate(basis, derivatives, x.count, x.data, indices, values, &error);
    PyEval_RestoreThread(thread);
    return kwpy_checked(status, &error, both);
}

static PyObject *quadrature(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_basis *basis;
    int degree;
    if (!PyArg_ParseTuple(arguments, "O&i", to_basis, &basis, &degree))
        return NULL;
    size_t count;
    kw_error error;
    if (kw_basis_quadrature(basis, degree, &count, NULL, NULL, &error) != KW_OK)
        return kwpy_raise(&error);
    double *nodes;
    PyObject *array = kwpy_new_doubles(2, count, &nodes);
    if (!array)
        return NULL;
    return kwpy_checked(kw_basis_quadrature(basis, degree, &count, nodes, nodes + count, &error), &error,
                        array);
}

static PyObject *matrix(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_basis *rows, *columns;
    PyObject *coefficient;
    kw_integrand integrand = {0};
    if (!PyArg_ParseTuple(arguments, "O&O&iiOi", to_basis, &rows, to_basis, &columns,
                          &integrand.row_derivative, &integrand.column_derivative, &coefficient,
                          &integrand.degree))
        return NULL;
    integrand.coefficient = coefficient == Py_None ? NULL : kwpy_call;
    integrand.context = coefficient;
    kw_band band;
    kw_error error;
    PyThreadState *thread = PyEval_SaveThread();
    kw_status status = kw_basis_matrix(rows, columns, &integrand, &band, &error);
    PyEval_RestoreThread(thread);
    if (status != KW_OK)
        return kwpy_raise(&error);
    PyObject *exported =
        Py_BuildValue("NiiN", kwpy_copy_doubles(band.data, (size_t)band.columns * (size_t)band.stride),
                      band.lower, band.upper, PyBool_FromLong(band.symmetric));
    kw_band_destroy(&band);
    return exported;
}

PyMethodDef kwpy_basis_methods[] = {
    {"basis_create", create, METH_VARARGS, NULL},
    {"basis_from_breakpoints", from_breakpoints, METH_VARARGS, NULL},
    {"basis_periodic", periodic, METH_VARARGS, NULL},
    {"basis_describe", describe, METH_O, NULL},
    {"basis_evaluate_dense", evaluate_dense, METH_VARARGS, NULL},
    {"basis_evaluate", evaluate, METH_VARARGS, NULL},
    {"basis_quadrature", quadrature, METH_VARARGS, NULL},
    {"basis_matrix", matrix, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
