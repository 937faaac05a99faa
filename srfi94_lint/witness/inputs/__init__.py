"""The values that a function gets from outside: their forms, and the changes to try."""
