"""How long work is run: workers, progress bars and the disk cache. No mathematics."""
