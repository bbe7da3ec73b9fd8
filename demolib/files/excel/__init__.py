"""Excel workbooks: of results, and of methods with live formulas. openpyxl loads on first use."""
