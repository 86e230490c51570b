"""How each event changes a contract. Each module adds the folds of one subject to the class before it."""
