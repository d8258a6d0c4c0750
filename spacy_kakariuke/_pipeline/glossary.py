"""Teach `spacy.explain` the labels that it does not know."""

from spacy.glossary import GLOSSARY

from .._core.labels import DEP_OF_RELATION, NOMINAL_DEP_OF_RELATION

_MEANINGS = {
    "ガ": "subject",
    "ガ２": "outer subject",
    "ヲ": "object",
    "ニ": "recipient, goal or place",
    "ト": "companion or quotation",
    "デ": "means or place",
    "カラ": "source",
    "ヨリ": "standard of comparison",
    "ヘ": "direction",
    "マデ": "limit",
    "時間": "time",
    "外の関係": "outside relation",
}


def add_explanations() -> None:
    for relation, dep in DEP_OF_RELATION.items():
        if case := relation.case:
            GLOSSARY.setdefault(dep, f"{_MEANINGS[case]} of a predicate (case {case})")
            nominal = f"{_MEANINGS[case]} of a noun that is no predicate (case {case})"
            GLOSSARY.setdefault(NOMINAL_DEP_OF_RELATION[relation], nominal)
        elif gap := relation.gap:
            GLOSSARY.setdefault(
                dep, f"relative clause whose head is its {_MEANINGS[gap]} (gap {gap})"
            )
    GLOSSARY.setdefault("csubj:outer", "outer clausal subject")
    GLOSSARY["acl:soto"] = "clause whose head noun fills none of its cases (外の関係)"
    # IREX's other five types have spaCy's own names.
    GLOSSARY.setdefault("ORGANIZATION", "Companies, agencies, parties, schools, teams and bands")
    GLOSSARY.setdefault("LOCATION", "Countries, towns, addresses, rivers, stations and buildings")
    GLOSSARY.setdefault("ARTIFACT", "Products, services, works, laws and prizes")
