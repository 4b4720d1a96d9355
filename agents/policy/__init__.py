"""Firms, banks and lending policies of Catullo, Gallegati and Palestrini's FinMaP paper (2015)."""
