"""Gurgone's macroeconomy with an interbank market. Each stage of a period has a file."""
