"""What a bunsetsu's words mean together. It needs no model, so it also works on a stored Doc."""
