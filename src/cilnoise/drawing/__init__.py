"""The style and the canvas. Internal."""
