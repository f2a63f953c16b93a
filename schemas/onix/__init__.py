"""ONIX for DOI, the format of mEDRA and of the EU's Publications Office: its reader and writer."""
