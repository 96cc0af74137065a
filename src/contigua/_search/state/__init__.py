"""The task, and a partition as kernels keep it while units move."""
