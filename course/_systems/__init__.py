"""One module for each learning system."""
