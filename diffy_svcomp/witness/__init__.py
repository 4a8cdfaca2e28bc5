"""What a verdict leaves behind for validators and people: GraphML, YAML and a C harness."""
