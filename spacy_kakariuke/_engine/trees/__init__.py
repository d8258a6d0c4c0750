"""The third stage: from bunsetsu to trees."""
