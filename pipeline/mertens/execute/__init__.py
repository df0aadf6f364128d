"""Runs tasks in this process, on local workers or on Dask. It knows no mathematics."""
