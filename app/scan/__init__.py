"""Scanning through SANE."""
