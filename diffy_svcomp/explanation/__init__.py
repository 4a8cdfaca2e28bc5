"""What a person is told of a proof, or of why there is none. Nothing here can change a verdict."""
