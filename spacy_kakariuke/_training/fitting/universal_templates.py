"""The features of the models of `convention="ud"`. A head stores them, so they can change freely.

Each is some cells of the sheet in `_engine/universal/sheet.py`. The anchor `w` is the word that is
being decided. For the tagger, `h` is the last head of a phrase so far, and `t` the root of the word's
bunsetsu. For the other two, `h` is the head that is being weighed, and `t` the one in the finished tree.
"""

_TAGGER = """
    w.tag, w.norm w.tag, w.surface w.tag, w.tag w.script, w.dep w.place w.tag, w.dep w.place w.norm,
    w.place w.arc w.kind w+1.place, w.place w+1.place w+1.dep w.kind, w-1.role w-1.pos w.tag,
    w-1.role w.place w.dep, w-1.tag w.tag, w-1.tag w.norm, w-1.form w-1.kind w.norm, w.tag w+1.tag,
    w.tag w+1.norm, w.norm w+1.tag, w.surface w+1.surface w-1.surface, w-1.tag w.tag w+1.tag,
    w.kind w+1.norm w+2.norm, w.norm w+1.norm w+2.norm, w-2.norm w-1.norm w.norm,
    h.pos w.norm w-1.role, w.script w+1.script w.tag w+1.kind
"""
_ATTACHER = """
    w.agreement w.rank, w.agreement w.exit, w.agreement w.ending, w.agreement w.pos h.pos,
    w.agreement w.particle h.pos, w.agreement w.exit w.particle w.pause, w.agreement h.norm,
    w.agreement w.norm, w.agreement h.ending, w.agreement w.exit h.exit, w.agreement w.tag h.tag,
    w.ending w.pause w.rank, w.particle w.pause h.particle h.pause, w.particle h.label h.pause,
    w.particle h.norm, w.particle w.exit h.governs, w.tag w.particle h.tag
"""
_LABELLER = """
    w.exit w.pos h.pos, w.exit w.particle w.agreement, w.arc w.pos w.agreement, w.ending w.pos,
    w.ending w.pos h.pos, w.particle w.pause w.pos, w.norm w.ending, w.tag w.particle,
    w.pos w.form w.particle, w.pos h.norm, w.pos h.norm h.ending, w.pos h.pos h.ending,
    w.particle h.governs w.exit, w.pos h.pos h.label, w.pos w.particle w.distance,
    w.pos w.dep w.place w.distance, w.pos w.pause h.pos, w+1.surface w+1.role w.pos,
    w-1.role w-1.pos w.pos w.particle
"""
TEMPLATES = {
    name: [" ".join(template.split()) for template in text.split(",")]
    for name, text in {"tagger": _TAGGER, "attacher": _ATTACHER, "labeller": _LABELLER}.items()
}
