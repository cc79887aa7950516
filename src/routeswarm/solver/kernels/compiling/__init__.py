"""Extensions of numba that keep compiling short. `jit` is the way in."""
