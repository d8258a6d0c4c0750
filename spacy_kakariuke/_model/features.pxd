cimport cython

cdef Py_UCS4 _script(Py_UCS4 character) noexcept

@cython.locals(character=Py_UCS4, normal=str)
cpdef str fold(str text)

@cython.locals(character=Py_UCS4, script=Py_UCS4, last=Py_UCS4, shape=str)
cdef str _shape(str surface)

@cython.locals(surface=str)
cpdef tuple word_features(word)
