"""Alembic runs this on the writer's connection, inside the writer's transaction.

Foreign keys are off there, so a batch rebuild of a table does not delete its children.
"""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"],
    transactional_ddl=True,
    render_as_batch=True,
)
with context.begin_transaction():
    context.run_migrations()
