"""From a user's data to an answer: how many modes, where, and how sure."""
