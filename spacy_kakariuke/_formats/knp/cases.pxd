cimport cython

from spacy_kakariuke._formats.knp.phrases cimport Layout, Phrase

ctypedef Py_ssize_t index

cpdef str attributes_of(Layout layout, Phrase phrase)
@cython.locals(last=Phrase, number=index)
cdef dict _along_arcs(Layout layout)
cdef list _confirmed(Layout layout, index number, list arcs)
cdef str _slot_safe(str name)
@cython.locals(main=Phrase, owner=Phrase, other=Phrase, inside=str, whole=str, outer=str, mode=str, flag=str)
cdef _add_arguments(Layout layout, index number, list slots)
@cython.locals(main=Phrase, number=index, has_arguments=bint)
cpdef add_cases(Layout layout)
