"""What the dialogs ask, in plain words, and the flag that each answer goes to."""
