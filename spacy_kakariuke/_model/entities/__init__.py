"""The head that finds names, dates and amounts: its file, its gazetteer and its fast form."""
