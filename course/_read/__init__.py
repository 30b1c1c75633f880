"""Files as people and their programs write them."""
