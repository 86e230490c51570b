"""Opening, changing, finding and forgetting contracts."""
