"""The numbers by which bunsetsu are described. A stored head depends on every one."""

# Kinds, markers and classes, as `knowledge.py` lists them. The kind 0 is no noun.
WRITER, READER, HE, IT, SAME, TIME, FORMAL = 1, 2, 3, 4, 5, 6, 7
PERSON, ORGANISATION, PLACE, ANIMAL, NAME, NUMBER, THING = 8, 9, 10, 11, 12, 13, 14
TOPIC, SUBJECT, ALSO, OBJECT, GOAL, OF, AT, WITH, OTHER = 1, 2, 3, 4, 5, 6, 7, 8, 9
GOAL_TOPIC, AT_TOPIC, OTHER_TOPIC, SOURCE = 10, 11, 12, 13  # には, では, からは and による
EVENT, OPENER, CLOSER, PAST, POLITE, BY, SUFFIX, PLURAL = 1, 2, 4, 8, 16, 32, 64, 128
MARK, BRACKET, AUXILIARY, PROPER = 256, 512, 1024, 2048
COUNTRY, FAVOUR, MALE, FEMALE = 4096, 8192, 16384, 32768
# The greatest role that a bunsetsu has. Before these come 1 for a lesser case, 2 for ニ, 3 for ヲ,
# 4 for the root's ヲ, and 5 for being the root.
INNER_SUBJECT, CLAUSE_SUBJECT, MAIN_SUBJECT = 6, 7, 8
# What is asked of a bunsetsu
PREDICATE, NOMINAL, ANAPHOR = 1, 2, 3
# How sure the sentence's own scorer was of a slot, from 0 for empty
LIKELY, SURE = 2, 4
CONJUNCT, NO_ARC = 10, 12
