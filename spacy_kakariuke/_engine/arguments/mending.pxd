cimport cython

from spacy_kakariuke._document.meaning.reader cimport Line, Reader, Unit

ctypedef Py_ssize_t index

cdef index _ADJUNCT, _NOT_WRITER, _NOT_READER, _FIRST_GAP, _CORE_GAPS

@cython.locals(sentence=index, line=Line, first=index, own=index, root=index, word=index, is_outer=bint,
               number=index, unit=Unit)
cpdef void mend(Reader reader, list kinds, const index[::1] word_bounds, const index[::1] roots,
                const index[::1] bounds, const index[::1] heads, const index[::1] labels, list found)
@cython.locals(own=index, rows=list, given=list, carrier=index, is_plain=bint)
cdef void mend_clause(Line line, Unit unit, index first, list found)
@cython.locals(other=Unit, denied=index)
cdef bint is_argument(Line line, Unit unit, index first, tuple row)
@cython.locals(is_outside=bint, is_free=bint, is_kept=bint)
cdef list merged(list rows, list given, index predicate)
