"""The firms of the credit chain of Battiston et al. (2007)."""
