"""Kinematics, singular positions, forces and invariants (docs/motion.md, docs/design.md)."""
