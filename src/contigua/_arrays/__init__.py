"""The arrays that kernels work on, and how kernels are compiled and cached."""
