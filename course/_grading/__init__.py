"""From a student's folder to marks in the gradebook."""
