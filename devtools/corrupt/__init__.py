"""Corrupted certificates, which the kernel must reject unless they are still valid."""
