"""The second stage: from tokens to sentences and bunsetsu."""
