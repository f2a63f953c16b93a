"""The members' portal: one module for each group of pages."""
