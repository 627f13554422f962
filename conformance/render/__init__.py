"""Everything that is made from the record: the screen, the renderings, and the folder that holds them."""
