"""The four checks of docs/proof.md. Nothing here calls the builder or the solver."""
