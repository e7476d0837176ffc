"""What the browser desk shows and does. Its changes go through the same operations as the commands'."""
