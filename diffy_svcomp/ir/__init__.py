"""The intermediate representation: terms, statements, their printer and their interpreter."""
