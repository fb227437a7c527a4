"""Choose a model, predict, and weigh the result. Nothing here knows about users' files."""
