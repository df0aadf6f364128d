"""What the stages hand to one another: plain integers, which pickle and store exactly."""
