"""Read and write MARC records in every input form."""
