"""The component of `convention="ud"`."""

from ..component import Component


class UniversalComponent(Component):
    """Writes UD Japanese's heads, labels and parts of speech on the tokens, in place of ours.

    Our own tree moves to `Doc.user_data`, where the views and the formats go on reading it.
    """
