"""Ways to watch one cell: the live page, a picture and a movie."""
