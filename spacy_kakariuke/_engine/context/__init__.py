"""What a sentence takes from those before it: omitted arguments and referents."""
