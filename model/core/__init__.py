"""What every economy shares: running, recording, intervening, saving and plotting."""
