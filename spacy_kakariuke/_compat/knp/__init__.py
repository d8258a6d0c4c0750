"""Stand-ins for the commands `jumanpp` and `knp`."""
