"""Finding the frame, the model and the conventions behind another program's numbers."""
