cimport cython

from spacy_kakariuke._engine.universal.linear cimport Linear
from spacy_kakariuke._engine.universal.sheet cimport Sheet

ctypedef Py_ssize_t index

cdef index _NORM, _ROLE, _POS, _LABEL, _ARC, _ENDING, _PARTICLE, _PAUSE, _EXIT, _GOVERNS, _DISTANCE, _RANK
cdef index _AGREEMENT, _IS_PUNCTUATION, _HEADS, _BEFORE, _AFTER, _CONTINUES, _PUNCT, _PROPN, _LABELS, _CORE
cdef index _MOST_CANDIDATES, _LOWEST, _MARGIN, _ROLES, _PARTS_OF_SPEECH, _CONJ


@cython.final
cdef class Chooser:
    cdef Sheet sheet
    cdef Linear tagger, attacher, labeller
    cdef const index[:, ::1] roles, gold
    cdef index[:, ::1] found
    cdef index[::1] owners, numbers, lasts
    cdef bint is_learning

    cdef inline index wanted(self, index row, index what) noexcept
    @cython.locals(after=index, row=index)
    cdef void choose(self) noexcept
    cdef inline bint can_head(self, index row) noexcept
    @cython.locals(sheet=Sheet, head=index, leader=index, side=index, role=index, pos=index, row=index, sides=index,
                   last=index)
    cdef void tag(self) noexcept
    @cython.locals(sheet=Sheet, wanted_role=index, wanted_pos=index, is_taught=bint, likeliest=index, best_role=index,
                   best_pos=index, highest=index, role=index, bound=index, allowed=index, pos=index)
    cdef (index, index) read(self, index row, index sides) noexcept
    @cython.locals(best=index, highest=index, pos=index, score=index)
    cdef inline index best_pos(self, index allowed) noexcept
    cdef void correct(self, Linear model, index chosen, index wanted) noexcept
    @cython.locals(sheet=Sheet, number=index, row=index, head=index, norm=index)
    cdef void gather(self) noexcept
    @cython.locals(sheet=Sheet, last=index, bunsetsu=index, root=index)
    cdef index target_of(self, index row) noexcept
    @cython.locals(sheet=Sheet, distance=index, agreement=index)
    cdef void describe_arc(self, index row, index head, index target, index rank) noexcept
    @cython.locals(sheet=Sheet, target=index, wanted=index, head=index, rank=index, highest=index, best=index,
                   best_rank=index, right=index, right_rank=index, score=index)
    cdef index attach(self, index row, index nearest) noexcept
    cdef void push(self, index row, index head, index target, index rank, index change) noexcept
    @cython.locals(sheet=Sheet, best=index, highest=index, wanted=index, label=index, score=index)
    cdef void label(self, index row, index head) noexcept
