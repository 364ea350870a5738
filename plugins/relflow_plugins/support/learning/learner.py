import numpy as np
from relflow import BudgetSpent
from .belief import Belief
from .exploration import Explorer
from .geometry import first_design
from .likelihood import T
from .pool import Sampler, SIGMAS
from .runs import Runs
from .selection import most_telling

def learn(task, surrogates, tol=0.1, verbose=False):
    n = task.dimension; rng = task.rng(0)
    runs = Runs(task); belief = Belief(task, surrogates); sampler = Sampler(belief, runs, rng); explorer = Explorer(n, rng)
    runs.run(first_design(max(int(T("n0", 7)), n + 3), n, rng))
    streak = 0; status = "ok"
    while True:
        belief.learn(runs)
        pool = sampler.pool()
        lo, pf, hi = pool.band()
        width = (hi - lo) / 2 / pf if pf > 0 else np.inf
        count = max(1, len(runs) // 20)
        un = explorer.unexplored(belief, runs, pf) if width < 1 else 1
        pts = runs.u[:0]; kind = "refine"
        if width < T("ew", .5) and un > T("un", 0.1) and explorer.probes < min(n + 2, 12):
            pts = explorer.probe(belief, runs, pf, count); kind = "probe"
        if not len(pts) and width <= tol * T("tf", .9):
            K = T("K", 4)
            pool = sampler.pool(K, search=streak == 0)
            l2, p2, h2 = pool.band(); l5, _, h5 = pool.band(K)
            streak += 1; kind = "check"
            if (h2 - l2) / 2 > tol * p2: streak = 0; kind = "again"
            if streak > T("st", 2) or (streak > 1 and (h5 - l5) / 2 < tol * p2): break
            pts = most_telling(belief, pool, K if streak else 2, count, rng)
            if not len(pts): break
        elif not len(pts):
            streak = 0
            pts = most_telling(belief, pool, SIGMAS, count, rng)
            if not len(pts): pts = explorer.probe(belief, runs, pf, count)
        if len(runs) > T("cap", 200) or not len(pts): status = "doubtful"; break
        g = runs.run(pts)
        if verbose: print(len(runs), kind, f"{lo:.3g} {pf:.3g} {hi:.3g} un {un:.2f}", pts[0, :6].round(1), g[:1].round(3), belief.posteriors[0]._parameters[:13].round(1))
    sampler.pool()
    lo, pf, hi = sampler.pool(size=40000).band()
    return status, pf, (min(lo, pf * .975), max(hi, pf * 1.025)), un
