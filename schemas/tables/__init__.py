"""The readers of tables: CSV files and spreadsheets."""
