"""Intake, the workers' pipeline, logs and mail."""
