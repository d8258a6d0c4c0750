"""The first stage: from texts to tokens, and which of them a model is shown."""
