"""A lab's own cells against the model: from tracks to persistence, collisions and the fit. Internal."""
