"""One function per step, called alike by the DAGs and the command line."""
