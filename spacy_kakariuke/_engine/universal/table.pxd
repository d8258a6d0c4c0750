cimport cython

from spacy_kakariuke._engine.bunsetsu.table cimport BunsetsuTable
from spacy_kakariuke._engine.tokens.table cimport TokenTable
from spacy_kakariuke._engine.trees.table cimport TreeTable
from spacy_kakariuke._engine.universal.chooser cimport Chooser
from spacy_kakariuke._engine.universal.sheet cimport Sheet

ctypedef Py_ssize_t index

cdef index _SHOWN, _BLANK, _IS_SIGN, _DEP, _CONJ, _APPOS, _PUNCT, _OBJ, _OBL, _NMOD, _TO_OUTER
cdef index _SUBJECTS, _OF_CLAUSES, _OF_NOUNS, _PUNCT_POS, _SPACE_POS, _NOMINALS
cdef tuple _DEPS, _PARTS_OF_SPEECH


@cython.final
cdef class UniversalTable:
    cdef TreeTable trees
    cdef readonly object array
    cdef index[:, ::1] arcs
    cdef index[::1] governed
    cdef const index[:, ::1] demands

    @cython.locals(tokens=TokenTable, token=index, sentence=index, first=index, end=index)
    cpdef void fill(self, Chooser chooser)
    @cython.locals(number=index)
    cpdef void practise(self, Chooser chooser, const index[::1] sentences, const index[::1] has_tree)
    @cython.locals(table=BunsetsuTable)
    cdef (index, index) extent(self, index sentence) noexcept
    cdef inline void put(self, index token, index head, index dep) noexcept
    @cython.locals(table=BunsetsuTable, bunsetsu=index, token=index)
    cdef void show(self, Chooser chooser, index sentence, bint has_tree) noexcept
    @cython.locals(sheet=Sheet, root=index, row=index, head=index, first=index, dep=index)
    cdef index transcribe(self, Chooser chooser) noexcept
    @cython.locals(tokens=TokenTable, sheet=Sheet, before=index, token=index)
    cdef void hang_hidden(self, Chooser chooser, index first, index end) noexcept
    @cython.locals(token=index)
    cdef index host(self, index before, index after) noexcept
    @cython.locals(sheet=Sheet, has_word=bint, row=index, root=index)
    cdef void hang(self, Chooser chooser, index host) noexcept
    @cython.locals(token=index, head=index, dep=index, is_noun=bint)
    cdef void mend(self, index first, index end) noexcept
    @cython.locals(tokens=TokenTable, first=index, end=index, count=index, token=index, distance=index, origin=index)
    cpdef list tokens_of(self, index sentence, index text, index offset)
