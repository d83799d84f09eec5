"""What the explorers share: their base classes, the canvas, controls, drawing and exports."""
