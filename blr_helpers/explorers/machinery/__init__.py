"""What every explorer is made of: controls, a stage to draw on, and the picture."""
