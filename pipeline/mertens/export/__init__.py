"""Results as other programs read them. Only digits that have been admitted are written."""
