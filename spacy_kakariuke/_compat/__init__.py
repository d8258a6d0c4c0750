"""What the stand-ins for other tools are made of. `compat` has the public names."""
