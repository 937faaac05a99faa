"""An interpreter over the IR, for concrete values. It does no I/O, and its work is bounded."""
