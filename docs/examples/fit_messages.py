"""Fit preferential attachment to a log of messages, and see what the model misses.

    python fit_messages.py [MESSAGES.csv]

The table has the columns source, target and time. Without it, a made-up log is used, in which
many messages get an answer.
"""

import sys

import pandas as pd

import nx_wdnet as wd

if len(sys.argv) == 2:
    messages = pd.read_csv(sys.argv[1])
else:
    model = wd.PAModel(alpha=0.05, beta=0.9, gamma=0.05, reciprocal_probs=[[0.5]])
    log = model.generate(3000, seed=1, create_using=wd.ArrayGraph).to_pandas()
    messages = log[["source", "target"]].assign(time=range(len(log)))

fit = wd.fit_pa(messages, time="time", power=True)
print(fit, end="\n\n")
result = wd.goodness_of_fit(messages, fit, seed=1)
print(result, end="\n\n")
print("The model misses:", ", ".join(name for name, p in result.p_value.items() if p < 0.05))
