"""The full form for a work, with rows for its people, funders and other lists.

`elements` says what a field and a list of rows are. `facts`, `people` and `lists` define them, and
`kinds` chooses those that each kind of work shows. `entries` applies what was typed.
"""
