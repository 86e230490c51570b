"""From a tariff and a usage to a price."""
