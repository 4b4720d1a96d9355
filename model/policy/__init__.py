"""The macroprudential policy economy of Catullo, Gallegati and Palestrini (2015)."""
