"""Results as plain columns, from which the data frames, the comparison and the report come."""
