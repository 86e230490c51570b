"""What can be wrong with a tariff file whose keys and types are right."""
