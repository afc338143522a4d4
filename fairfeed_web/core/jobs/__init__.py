"""Background work: the queue, its broker without Redis, and keeping a worker alive."""
