"""Seconds and bytes. No bound reads anything here, so any values give the same digits."""
