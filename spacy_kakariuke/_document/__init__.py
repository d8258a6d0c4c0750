"""The plain document, the layers that it can have, and the views through which users walk it."""
