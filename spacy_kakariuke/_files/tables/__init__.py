"""Files of rows and columns: CSV, workbooks and Parquet, and the header among their rows."""
