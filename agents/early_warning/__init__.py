"""Firms and banks that learn their leverage (Catullo, Gallegati and Palestrini, 2015)."""
