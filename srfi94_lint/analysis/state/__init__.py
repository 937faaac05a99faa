"""What is known at a point of a program: terms, facts about them, memory, and joins of paths."""
