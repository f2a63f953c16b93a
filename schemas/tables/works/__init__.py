"""Tables with one work in each row: their reader, and the empty table that members start from."""
