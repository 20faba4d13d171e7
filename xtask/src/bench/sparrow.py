"""Solves the strip problem in a JSON file with spyrrow, and prints its progress and its poses as JSON."""

import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import spyrrow


def main(path: Path) -> None:
    request = json.loads(path.read_text())
    items = [
        spyrrow.Item(str(index), [(x, y) for x, y in item["outline"]], item["count"], item["angles"])
        for index, item in enumerate(request["items"])
    ]
    config = spyrrow.StripPackingConfig(
        early_termination=False,
        total_computation_time=request["seconds"],
        num_workers=request["workers"],
        seed=request["seed"],
        narrow_concavity_cutoff=(0.01, 0.01),
    )
    instance = spyrrow.StripPackingInstance("job", request["width"], items)
    queue, start = spyrrow.ProgressQueue(), time.monotonic()
    feasible = (spyrrow.ReportType.ExplFeas, spyrrow.ReportType.CmprFeas)
    trace: list[tuple[float, float]] = []
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(instance.solve, config, progress=queue)
        while not solving.done():
            time.sleep(0.05)
            trace += [(time.monotonic() - start, 100 * s.density) for kind, s in queue.drain() if kind in feasible]
    poses = [(int(placed.id), placed.rotation, *placed.translation) for placed in solving.result().placed_items]
    print(json.dumps([trace, poses]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
