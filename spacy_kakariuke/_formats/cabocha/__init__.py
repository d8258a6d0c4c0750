"""CaboCha's formats: the lattice, the drawn tree and XML."""
