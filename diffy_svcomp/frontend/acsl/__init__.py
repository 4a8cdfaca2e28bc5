"""ACSL annotations, from their tokens to code in the typed program that assumes or checks them."""
