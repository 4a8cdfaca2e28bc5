"""The trusted checker: every true is a certificate accepted here, every false a run replayed here."""
