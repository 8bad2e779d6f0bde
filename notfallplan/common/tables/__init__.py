"""Tables as people save them, and as Excel opens them."""
