"""Loop summaries: what each variable holds after t iterations, where that has a closed form."""
