#include "core.h"

static int fill_module(PyObject *module) {
    PyMethodDef *groups[] = {kwpy_settings_methods, kwpy_problem_methods, kwpy_result_methods,
                             kwpy_study_methods,    kwpy_basis_methods,   NULL};
    for (PyMethodDef **group = groups; *group; group++)
        if (PyModule_AddFunctions(module, *group) < 0)
            return -1;
    return PyModule_AddStringConstant(module, "version", kw_version());
}

static PyModuleDef_Slot slots[] = {{Py_mod_exec, (void *)fill_module}, {0, NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "knotwave._core", .m_slots = slots};

PyMODINIT_FUNC PyInit__core(void) {
    return PyModuleDef_Init(&definition);
}
