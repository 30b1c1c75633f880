"""What tests and benchmarks share: ways to use the book as its readers do."""
