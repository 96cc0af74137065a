"""The European countries example of Ferligoj and Batagelj (1982)."""
