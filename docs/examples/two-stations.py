# Two stations in series, in numpy: the share of jobs that spend longer than a limit at the second
import numpy as np

start = [0.0, 0.0]  # the times that the last job spent at each station


def step(state, random, *, first_rate=1.5, second_rate=1.8, limit=35.0):
    count = len(state)
    gap = random.exponential(1.0, count)
    first = np.maximum(0, state[:, 0] - gap) + random.exponential(1 / first_rate, count)
    wait = np.maximum(0, state[:, 0] + state[:, 1] - gap - first)
    second = wait + random.exponential(1 / second_rate, count)
    return np.column_stack((first, second)), 1.0, second > limit
