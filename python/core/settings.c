/* A short cut past knotwave._settings for the commonest keys, since it would cost a tenth of a small solve.
 */
#include "core.h"

#include <math.h>
#include <string.h>

static bool is_number(PyObject *value) {
    return PyFloat_CheckExact(value) || PyLong_CheckExact(value);
}

/* Printable ASCII that starts as a formula does, and that the library will not take for YAML. */
static bool is_formula(PyObject *value) {
    Py_ssize_t size = 0;
    const char *text = PyUnicode_AsUTF8AndSize(value, &size);
    for (Py_ssize_t i = 0; text && i < size; i++)
        if (text[i] < ' ' || text[i] > '~' || text[i] == ':')
            return false;
    return text && !strchr(" [{\"'", text[0]) && strcmp(text, "null") != 0;
}

/* A new reference, or NULL. */
static PyObject *plain_value(PyObject *value) {
    if (PyFloat_CheckExact(value) || (PyUnicode_CheckExact(value) && is_formula(value)))
        return Py_NewRef(value);
    if (PyLong_CheckExact(value)) {
        double number = PyLong_AsDouble(value);
        return !PyErr_Occurred() && fabs(number) < 0x1p53 ? PyFloat_FromDouble(number) : NULL;
    }
    bool is_pair = PyList_CheckExact(value) && PyList_Size(value) == 2 &&
                   is_number(PyList_GetItem(value, 0)) && is_number(PyList_GetItem(value, 1));
    return is_pair ? PyObject_Repr(value) : NULL;
}

static bool add_entries(PyObject *entries, bool are_parameters, PyObject **settings) {
    PyObject *name, *value;
    for (Py_ssize_t place = 0; *settings && PyDict_Next(entries, &place, &name, &value);) {
        if (!PyUnicode_CheckExact(name))
            return false;
        if (!are_parameters && PyDict_CheckExact(value) &&
            !PyUnicode_CompareWithASCIIString(name, "parameters")) {
            if (!add_entries(value, true, settings))
                return false;
            continue;
        }
        PyObject *plain = plain_value(value);
        if (!plain)
            return false;
        PyObject *key = are_parameters ? PyUnicode_FromFormat("parameters.%U", name) : Py_NewRef(name);
        kwpy_append(settings, key ? PyTuple_Pack(2, key, plain) : NULL);
        Py_XDECREF(key);
        Py_DECREF(plain);
    }
    return *settings != NULL;
}

/* None if any key needs the long way, which also reports what is wrong with it. */
static PyObject *plain_settings(PyObject *Py_UNUSED(module), PyObject *keys) {
    PyObject *settings = PyList_New(0);
    if (PyDict_CheckExact(keys) && add_entries(keys, false, &settings))
        return settings;
    Py_XDECREF(settings);
    PyErr_Clear();
    Py_RETURN_NONE;
}

PyMethodDef kwpy_settings_methods[] = {
    {"plain_settings", plain_settings, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};
