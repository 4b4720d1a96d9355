"""The early-warning economy of Catullo, Gallegati and Palestrini (2015)."""
