cimport cython
from libc.stdint cimport int64_t

from spacy_kakariuke._engine.bunsetsu.table cimport BunsetsuTable
from spacy_kakariuke._engine.trees.table cimport Parse
from spacy_kakariuke._engine.tokens.table cimport TokenTable

ctypedef Py_ssize_t index
ctypedef int64_t[::1] column
ctypedef int64_t[:, :] columns

cdef list _KEYS, _NOTES, _ARGUMENT_KEYS
cdef const int64_t[::1] _HASHES

@cython.locals(tokens=TokenTable, marks=column, token=index, sentence=index)
cpdef write_sentences(docs, BunsetsuTable table)

@cython.locals(tokens=TokenTable, offset=index, lowest=index, after=index, first=index, end=index, bunsetsu=index, start=index, length=index,
               root=index, own=dict, number=index)
cpdef list write_bunsetsu(docs, BunsetsuTable table)

@cython.locals(rows=columns, token=index)
cpdef token_rows(Parse parse)

@cython.locals(table=BunsetsuTable, number=index, sentence=index, offset=index,
               lowest=index, after=index, first=index, end=index, bunsetsu=index, first_token=index)
cpdef void write_trees(docs, Parse parse, marker)

@cython.locals(is_predicate=list, bounds=list, cases=list, fillers=list, probabilities=list, number=index,
               offset=index, sentence=index, end=index, own=index, start=index, row=index, filler=index,
               place=object, rows=list)
cpdef void write_found(docs, BunsetsuTable table, found)
