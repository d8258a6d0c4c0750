"""Large jobs: stream records through the parser, on one process or many, into a file or shards."""
