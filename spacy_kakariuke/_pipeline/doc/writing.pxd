cimport cython
from libc.stdint cimport int64_t

from spacy_kakariuke._engine.bunsetsu.table cimport BunsetsuTable
from spacy_kakariuke._engine.trees.table cimport TreeTable
from spacy_kakariuke._engine.tokens.table cimport TokenTable

ctypedef Py_ssize_t index
ctypedef int64_t[::1] column
ctypedef int64_t[:, :] columns

cdef dict _KEYS
cdef list _EXTENTS
cdef const int64_t[::1] _HASHES

@cython.locals(tokens=TokenTable, marks=column, token=index, sentence=index)
cdef _sentence_marks(BunsetsuTable table)

@cython.locals(bunsetsu=index, start=index, length=index, root=index, notes=list)
cpdef list extents_of(BunsetsuTable table)

@cython.locals(table=BunsetsuTable, keys=list, text=index, offset=index, lowest=index, after=index, bunsetsu=index,
               start=index)
cpdef void write_notes(docs, piece, str key, list notes)

@cython.locals(rows=columns, token=index)
cdef _token_rows(TreeTable trees)

@cython.locals(trees=TreeTable, table=BunsetsuTable, outcomes=list, text=index, sentence=index, first_token=index)
cpdef void write_trees(docs, list pieces, marker)
