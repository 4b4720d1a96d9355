"""What the economies of leverage-learning firms and banks have in common."""
