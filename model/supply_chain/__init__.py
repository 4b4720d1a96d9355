"""The credit chain of Battiston, Delli Gatti, Gallegati, Greenwald and Stiglitz (2007)."""
