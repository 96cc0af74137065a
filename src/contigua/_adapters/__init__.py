"""Thin shells that fit contigua into pandas, scikit-learn and spopt code."""
