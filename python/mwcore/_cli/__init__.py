"""The command line: reading, reporting and plotting around `solve` and `sweep`."""
