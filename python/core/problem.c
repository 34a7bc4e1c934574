/* <knotwave/problem.h> */
#include "core.h"

static const char CAPSULE[] = "kw_problem";

int kwpy_to_problem(PyObject *capsule, void *problem) {
    return (*(kw_problem **)problem = PyCapsule_GetPointer(capsule, CAPSULE)) != NULL;
}

static void destroy(PyObject *capsule) {
    kw_problem_destroy(PyCapsule_GetPointer(capsule, CAPSULE));
}

static bool read_setting(PyObject *pair, kw_setting *setting) {
    PyObject *value;
    if (!PyArg_ParseTuple(pair, "sO", &setting->key, &value))
        return false;
    if (PyUnicode_Check(value))
        return PyArg_Parse(value, "s", &setting->text);
    if (PyFloat_Check(value))
        return PyArg_Parse(value, "d", &setting->number);
    if (!PyTuple_Check(value)) {
        setting->callback = kwpy_call;
        setting->context = value;
        return true;
    }
    kwpy_doubles x, y;
    if (!PyArg_ParseTuple(value, "O&O&", kwpy_to_doubles, &x, kwpy_to_doubles, &y))
        return false;
    setting->x = x.data;
    setting->y = y.data;
    setting->count = x.count < y.count ? x.count : y.count;
    return true;
}

/* They borrow from the list. Release them with PyMem_Free. */
static kw_setting *read_settings(PyObject *list, size_t *count) {
    *count = (size_t)PyList_Size(list);
    kw_setting *settings = PyMem_Calloc(*count, sizeof *settings);
    if (!settings)
        PyErr_NoMemory();
    for (size_t i = 0; settings && i < *count; i++)
        if (!read_setting(PyList_GetItem(list, (Py_ssize_t)i), &settings[i])) {
            PyMem_Free(settings);
            return NULL;
        }
    return settings;
}

static PyObject *make(const kw_problem *parent, kw_recipe recipe, PyObject *list) {
    kw_setting *settings = read_settings(list, &recipe.setting_count);
    if (!settings)
        return NULL;
    recipe.settings = settings;
    kw_problem *problem;
    kw_error error;
    PyThreadState *thread = PyEval_SaveThread();
    kw_status status = parent ? kw_problem_derive(parent, recipe.setting_count, settings, &problem, &error)
                              : kw_problem_create(&recipe, &problem, &error);
    PyEval_RestoreThread(thread);
    PyMem_Free(settings);
    PyObject *capsule = status == KW_OK ? PyCapsule_New(problem, CAPSULE, destroy) : NULL;
    if (!capsule)
        kw_problem_destroy(problem);
    return kwpy_checked(status, &error, capsule);
}

static PyObject *create(PyObject *Py_UNUSED(module), PyObject *arguments) {
    kw_recipe recipe = {0};
    Py_ssize_t path_size, text_size;
    PyObject *list;
    if (!PyArg_ParseTuple(arguments, "z#z#O!", &recipe.path, &path_size, &recipe.text, &text_size,
                          &PyList_Type, &list))
        return NULL;
    recipe.text_size = (size_t)text_size;
    return make(NULL, recipe, list);
}

static PyObject *derive(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_problem *parent;
    PyObject *list;
    if (!PyArg_ParseTuple(arguments, "O&O!", kwpy_to_problem, &parent, &PyList_Type, &list))
        return NULL;
    return make(parent, (kw_recipe){0}, list);
}

static PyObject *export_setting(const kw_setting *setting) {
    if (setting->text)
        return Py_BuildValue("ss", setting->key, setting->text);
    if (setting->callback)
        return Py_BuildValue("sO", setting->key, setting->context);
    if (setting->x)
        return Py_BuildValue("s(NN)", setting->key, kwpy_copy_doubles(setting->x, setting->count),
                             kwpy_copy_doubles(setting->y, setting->count));
    return Py_BuildValue("sd", setting->key, setting->number);
}

static PyObject *export_recipe(PyObject *Py_UNUSED(module), PyObject *capsule) {
    const kw_problem *problem;
    if (!kwpy_to_problem(capsule, &problem))
        return NULL;
    const kw_recipe *recipe = kw_problem_recipe(problem);
    PyObject *settings = PyList_New(0);
    for (size_t i = 0; settings && i < recipe->setting_count; i++)
        kwpy_append(&settings, export_setting(&recipe->settings[i]));
    return Py_BuildValue("yy#N", recipe->path, recipe->text, (Py_ssize_t)recipe->text_size, settings);
}

int kwpy_count_unknowns(const kw_problem *problem) {
    int count = 0;
    while (kw_problem_unknown(problem, count))
        count++;
    return count;
}

static PyObject *list_unknowns(const kw_problem *problem) {
    PyObject *names = PyList_New(0);
    for (int i = 0; names && kw_problem_unknown(problem, i); i++)
        kwpy_append(&names, kwpy_text(kw_problem_unknown(problem, i)));
    return names;
}

static PyObject *list_parameters(const kw_problem *problem) {
    PyObject *pairs = PyList_New(0);
    const char *name;
    double value;
    for (int i = 0; pairs && (name = kw_problem_parameter(problem, i, &value)); i++)
        kwpy_append(&pairs, Py_BuildValue("sd", name, value));
    return pairs;
}

static PyObject *describe(PyObject *Py_UNUSED(module), PyObject *capsule) {
    const kw_problem *problem;
    if (!kwpy_to_problem(capsule, &problem))
        return NULL;
    double domain[2];
    kw_problem_domain(problem, domain);
    return Py_BuildValue("NssNN(dd)ss", kwpy_text(kw_problem_title(problem)), kw_problem_variable(problem),
                         kw_problem_eigenvalue(problem), list_unknowns(problem), list_parameters(problem),
                         domain[0], domain[1], kw_problem_energy_unit(problem),
                         kw_problem_length_unit(problem));
}

static PyObject *energy_factor(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_problem *problem;
    const char *unit;
    if (!PyArg_ParseTuple(arguments, "O&s", kwpy_to_problem, &problem, &unit))
        return NULL;
    double factor;
    kw_error error;
    kw_status status = kw_problem_energy_factor(problem, unit, &factor, &error);
    return status == KW_OK ? PyFloat_FromDouble(factor) : kwpy_raise(&error);
}

static PyObject *potential(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const kw_problem *problem;
    kwpy_doubles x;
    if (!PyArg_ParseTuple(arguments, "O&O&", kwpy_to_problem, &problem, kwpy_to_doubles, &x))
        return NULL;
    double *values;
    PyObject *array = kwpy_new_doubles((size_t)kwpy_count_unknowns(problem), x.count, &values);
    if (!array)
        return NULL;
    kw_error error;
    return kwpy_checked(kw_problem_potential(problem, x.count, x.data, values, &error), &error, array);
}

PyMethodDef kwpy_problem_methods[] = {
    {"problem_create", create, METH_VARARGS, NULL},
    {"problem_derive", derive, METH_VARARGS, NULL},
    {"problem_recipe", export_recipe, METH_O, NULL},
    {"problem_describe", describe, METH_O, NULL},
    {"problem_energy_factor", energy_factor, METH_VARARGS, NULL},
    {"problem_potential", potential, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};
