"""What is made from result files: verification, exports and plots."""
