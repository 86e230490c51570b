"""The desk's pages, by who uses them."""
