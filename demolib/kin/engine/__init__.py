"""The calculation behind `kinship` and `kin_forecast`. Read it in this order:

run        takes the rates of a history, or of each path of a forecast
cohorts    writes them into matrices with a row for each birth cohort
counts     says what is counted: the living, those ever born, their mean age
counter    multiplies the matrices along the route to a relative

For `parity=`, `parity_chain` follows each cohort's women and men from birth to birth. On that and
on `couples`, `families` builds the distributions of kin.

`bands` only makes the products fast, and `rounds` only saves memory.
"""
