"""Finding k regions, on arrays. Start reading at `entry`.

- `state`: the task, and a partition as kernels keep it while units move.
- `terms`: what is lowered.
- `operators`: ways to change a partition.
- `strategies`: which operator to apply when, and what to keep.
"""
