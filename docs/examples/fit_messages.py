"""Fit preferential attachment to a log of messages, and see what the model misses.

    python fit_messages.py [MESSAGES.csv]

The table has the columns source, target and time. Without it, a made-up log is used. The figure is
saved as messages.png in the current folder.

It needs: pip install matplotlib pandas
"""

import sys

import pandas as pd
from matplotlib import pyplot

import nx_wdnet as wd

if len(sys.argv) == 2:
    messages = pd.read_csv(sys.argv[1])
else:
    aging = dict.fromkeys(["source_aging", "target_aging"], "(age / 24 + 1)**-0.7")
    model = wd.PAModel(alpha=0.1, beta=0.8, gamma=0.1, reciprocal_probs=[[0.5]], **aging)
    log = model.generate(1500, seed=1, create_using=wd.ArrayGraph).to_pandas()
    hours = pd.Timestamp("2024-01-01") + pd.to_timedelta(log.step, "h")
    messages = log[["source", "target"]].assign(time=hours)

reading = {"time": "time", "reply_within": "1h"}
fits = {
    "linear": wd.fit_pa(messages, **reading),
    "power": wd.fit_pa(messages, **reading, power=True),
    "exponential aging": wd.fit_pa(messages, **reading, power=True, aging="exponential"),
    "power-law aging": wd.fit_pa(messages, **reading, power=True, aging="shifted_power"),
}
ranking = wd.compare_fits(fits)
best = fits[ranking.best]
result = wd.goodness_of_fit(messages, best, replicates=40, seed=1)
print(ranking, best, result, sep="\n\n")
print("In 1,000 more steps:", best.forecast(messages, 1000, seed=1))

figure, (left, right) = pyplot.subplots(1, 2, figsize=(12, 5.5), layout="constrained")
curve = wd.attachment_function(messages, **reading)
wd.plotting.attachment_function(curve, fits, ax=left)
left.get_legend().set(loc="lower center", bbox_to_anchor=(0.5, 1))
wd.plotting.goodness_of_fit(result, ax=right)

figure.savefig("messages.png", dpi=90, bbox_inches="tight")
print("The figure is in messages.png.")
