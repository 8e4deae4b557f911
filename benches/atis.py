"""`fuzzy count` beside NLTK's left-corner chart parser, on the ATIS grammar of FUZZY_DATA."""

import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

from nltk import CFG
from nltk.parse.chart import LeftCornerChartParser

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ["FUZZY_DATA"]) / "nltk-atis"
GRAMMAR = (DATA / "atis.cfg").read_text(encoding="latin-1")
LINES = (DATA / "atis_sentences.txt").read_text(encoding="latin-1").splitlines()
SENTENCES = [line.split(" : ")[1] for line in LINES if re.match(r"\d+ : ", line)]


def fuzzy(grammar):
    """The least seconds of five runs, loading included, and the peak memory in MB."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grammar.cfg"
        path.write_text(grammar, encoding="utf-8")
        command = ["/usr/bin/time", "-f", "%M", ROOT / "target/release/fuzzy", "count", path, "--lines", "--jobs", "1"]
        times = []
        for _ in range(5):
            start = time.perf_counter()
            run = subprocess.run(command, input="\n".join(SENTENCES), capture_output=True, text=True)
            times.append(time.perf_counter() - start)
            assert len(run.stdout.splitlines()) == len(SENTENCES), run.stderr
        return min(times), int(run.stderr.split()[-1]) / 1000


def nltk():
    """The seconds to load the grammar and fill the charts, without counting any tree."""
    start = time.perf_counter()
    grammar = CFG.fromstring(GRAMMAR)
    parser = LeftCornerChartParser(grammar)
    for sentence in SENTENCES:
        try:
            parser.chart_parse(sentence.split())
        except ValueError:  # An unknown word.
            pass
    return time.perf_counter() - start


def fivefold():
    """Five copies of the grammar under one start rule, so that each sentence is parsed by all."""
    rules = [line for line in GRAMMAR.splitlines() if "->" in line and not line.startswith("#")]
    start = re.search(r"%start (\S+)", GRAMMAR)[1]

    def rename(rule, copy):
        return " ".join(f"{part}_{copy}" if re.match(r"\w", part) else part for part in rule.split())

    top = "TOP -> " + " | ".join(f"{start}_{copy}" for copy in range(5))
    return "\n".join([top] + [rename(rule, copy) for copy in range(5) for rule in rules])


subprocess.run(["cargo", "build", "--quiet", "--release", "--package", "fuzzy-cli"], cwd=ROOT, check=True)
(ours, memory), theirs = fuzzy(GRAMMAR), nltk()
print(f"ATIS: {ours:.3f} s and {memory:.0f} MB; NLTK takes {theirs:.1f} s, {theirs / ours:.0f} times as long.")
print("Five times ATIS: {:.2f} s and {:.0f} MB.".format(*fuzzy(fivefold())))
