"""What annotations, decorators and stubs declare."""
