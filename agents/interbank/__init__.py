"""The agents of Gurgone's macroeconomy. Equation numbers are those of the thesis's chapter 1."""
