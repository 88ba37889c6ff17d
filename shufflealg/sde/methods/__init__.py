"""The public methods of an SDE. They read their arguments and hand the work on."""
