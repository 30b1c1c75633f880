"""What a course keeps on disk."""
