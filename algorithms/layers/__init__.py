"""The kinds of layer that algorithms exchange, each with its one reader and writer."""
