"""Draws handler cost and end-to-end cost against the number of subscribers."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

STYLES = [("#d1495b", "o", "-"), ("#555555", "s", "--"), ("#00798c", "^", "-"),
          ("#e09f3e", "D", "-"), ("#7b6cb0", "v", "-")]


def draw(counts: Sequence[int], costs: Mapping[str, Mapping[str, Sequence[int]]],
         path: Path) -> None:
    matplotlib.rcParams.update({"svg.hashsalt": "irqbus", "svg.fonttype": "none"})
    figure = Figure(figsize=(9, 4), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for panel, cost, title in zip(panels, ("handler", "total"), ("In the handler", "End to end")):
        for (name, values), (color, marker, line) in zip(costs.items(), STYLES):
            panel.loglog(counts, values[cost], label=name, color=color, marker=marker,
                         linestyle=line, linewidth=3 if name == "irqbus" else 1.3)
        panel.set(title=title, xlabel="subscribers")
        panel.set_xticks(counts, [str(count) for count in counts])
        panel.set_yticks([30, 100, 300, 1000, 3000], ["30", "100", "300", "1000", "3000"])
        panel.minorticks_off()
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("emulated Cortex-M0 instructions per message, -O2")
    panels[1].legend(loc="lower right")
    figure.savefig(path, metadata={"Date": None, "Creator": None})
