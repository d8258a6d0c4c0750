"""CaboCha's flags and layers, which its command and its module share."""
