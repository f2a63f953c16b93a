"""DataCite's two protocols: MDS under /mds/, and REST under /dois.

`mds` and `rest` only read requests and write answers. What a request does is in `operations`.
"""
