"""The firms and banks of Delli Gatti, Gallegati, Greenwald, Russo and Stiglitz (2010)."""
