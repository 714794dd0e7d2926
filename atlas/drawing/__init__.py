"""Pictures: one scene of shapes, and the SVG, PNG, PDF and DXF made from it."""
