"""Who is in the class, and what each has earned."""
