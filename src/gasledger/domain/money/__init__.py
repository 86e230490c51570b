"""What is owed and what has come in, and which money paid which debt."""
