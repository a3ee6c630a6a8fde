"""Readers turn files, folders and archives into cascades, one small module for each format."""
