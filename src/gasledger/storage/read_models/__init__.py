"""The queries of each read model. Their rows come from `gasledger_projections.books.rows`."""
