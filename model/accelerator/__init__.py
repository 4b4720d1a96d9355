"""The financial accelerator of Delli Gatti, Gallegati, Greenwald, Russo and Stiglitz (2010)."""
