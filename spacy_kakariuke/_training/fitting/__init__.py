"""The training loops, with their checkpoints and their calibration."""
