"""Tracks and collisions, as trackers and people save them."""
