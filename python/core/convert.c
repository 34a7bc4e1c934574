/* Arrays, text and errors between C and Python. */
#include "core.h"

#include <string.h>

int kwpy_to_doubles(PyObject *bytes, void *doubles) {
    char *data;
    Py_ssize_t size;
    if (PyBytes_AsStringAndSize(bytes, &data, &size) < 0)
        return 0;
    *(kwpy_doubles *)doubles = (kwpy_doubles){(const double *)data, (size_t)size / sizeof(double)};
    return 1;
}

PyObject *kwpy_new_doubles(size_t rows, size_t columns, double **data) {
    bool fits = columns == 0 || rows <= PY_SSIZE_T_MAX / sizeof(double) / columns;
    PyObject *array = fits
                          ? PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)(rows * columns * sizeof(double)))
                          : PyErr_NoMemory();
    *data = array ? (double *)PyByteArray_AsString(array) : NULL;
    return array;
}

PyObject *kwpy_copy_doubles(const double *data, size_t count) {
    return PyBytes_FromStringAndSize((const char *)data, data ? (Py_ssize_t)(count * sizeof *data) : 0);
}

/* A file's name, which messages and titles quote, need not be UTF-8. */
PyObject *kwpy_text(const char *text) {
    return text ? PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace") : Py_NewRef(Py_None);
}

void kwpy_append(PyObject **list, PyObject *item) {
    if (*list && (!item || PyList_Append(*list, item) < 0))
        Py_CLEAR(*list);
    Py_XDECREF(item);
}

PyObject *kwpy_raise(const kw_error *error) {
    if (PyErr_Occurred())
        return NULL;
    if (error->status == KW_NO_MEMORY)
        return PyErr_NoMemory();
    PyObject *module = PyImport_ImportModule("knotwave._errors");
    const char *name = error->status == KW_UNMET ? "UnmetError" : "InputError";
    PyObject *type = module ? PyObject_GetAttrString(module, name) : NULL;
    if (type)
        PyErr_Format(type, "%s", error->message);
    Py_XDECREF(type);
    Py_XDECREF(module);
    return NULL;
}

PyObject *kwpy_checked(kw_status status, const kw_error *error, PyObject *value) {
    if (status == KW_OK && !PyErr_Occurred())
        return value;
    Py_XDECREF(value);
    return kwpy_raise(error);
}
