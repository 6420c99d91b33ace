# An M/D/1 queue in numpy: the share of arrivals lost
import numpy as np

start = [0.0]  # the work that an arrival finds


def step(state, random, *, load=0.7, room=40):
    work = state[:, 0]
    lost = work > room - 1
    work = np.maximum(0, work + ~lost - random.exponential(1 / load, len(work)))
    return work[:, None], 1.0, lost
