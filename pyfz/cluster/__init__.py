"""Running on a Dask cluster that the user has started. Dask is loaded only when one is named."""
