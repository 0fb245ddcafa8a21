"""Catchments: how fast they respond, and how much rain runs off them."""
