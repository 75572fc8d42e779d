"""What every stage that handles frames needs of CTC: greedy readings, forced alignment, and laying text out."""
