"""From syntax trees to one typed program: scopes, linkage, types, constants, conversions and initialisers."""
