"""From an archive of experiments to tracks with deposits, beyond the paper."""
