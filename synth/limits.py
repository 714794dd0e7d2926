"""The stated limits of size. docs/reference.md lists them."""

# Together these keep a skeleton within 20 nodes and 31 edges, and its lengths within 63 bits.
MAX_LOOPS = 10
MAX_MOBILITY = 12
MAX_LOOPS_AND_BRANCHES = 12

MAX_JOBS = 256

# A chain that a user brings.
MAX_LINKS = 200
MAX_PAIRS = 2500
MAX_NAME_LENGTH = 200

# Part of the definition of ids, so it never changes.
MAX_LISTED_SYMMETRIES = 50_000
