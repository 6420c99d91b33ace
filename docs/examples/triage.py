# A queue in numpy that turns routine jobs away from a threshold on, to keep room for urgent ones
start = [0.0]  # the jobs in the system


def step(state, random, *, threshold=10, room=30, urgent=0.3, routine=0.3, penalty=1e9):
    jobs = state[:, 0]
    total = urgent + routine + 1
    event = total * random.random(len(jobs))
    arrives = event < urgent + routine * (jobs < threshold)
    leaves = event >= urgent + routine
    after = jobs + (arrives & (jobs < room)) - (leaves & (jobs > 0))
    cost_rate = routine * (jobs >= threshold) + penalty * urgent * (jobs >= room)
    return after, 1 / total, cost_rate / total


def goal(state, *, room):
    return state[:, 0] >= room


durations_are_means = True
