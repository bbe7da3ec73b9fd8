"""Reading a user's own file. `table.read_table` takes five steps:

1. opening     the file becomes grids of cells, by way of `text` or `workbooks`
2. sources     a few publishers' files are recognised
3. layout      the table is found in a grid: its `key` (the ages), `rows`, `columns` and `headers`
4. choices     one sheet, region or variable is picked
5. facts       each number gets its labels; `arranging` and `age_rows` make a table of them

What a single cell says is worked out in `labels`, `numbers` and `units`.
"""
