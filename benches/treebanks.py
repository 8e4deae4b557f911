"""`fuzzy` on large grammars: ATIS of FUZZY_DATA beside NLTK, five times ATIS, and a treebank."""

import os
import random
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


def fuzzy(grammar, sentences=SENTENCES, action="count", name="grammar.cfg"):
    """The least seconds of three runs, loading included, and the peak memory in MB."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / name
        path.write_text(grammar, encoding="utf-8")
        command = ["/usr/bin/time", "-f", "%M", ROOT / "target/release/fuzzy", action, path, "--lines", "--jobs", "1"]
        times = []
        for _ in range(3):
            start = time.perf_counter()
            run = subprocess.run(command, input="\n".join(sentences), capture_output=True, text=True)
            times.append(time.perf_counter() - start)
            assert run.returncode in (0, 1), run.stderr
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


def treebank():
    """10,000 weighted rules over 30 phrases and 45 tags, the first of each the commonest."""
    rng = random.Random(1)

    def pick(kind, count):
        return f"{kind}{int(rng.random() ** 2 * count)}"

    def body():
        return " ".join(pick(*rng.choice([("T", 45), ("N", 30)])) for _ in range(rng.randint(2, 4)))

    rules = [f"{pick('N', 30)} -> {body()} [0.00{rng.randint(1000, 9999)}]" for _ in range(10_000)]
    words = [f"{pick('T', 45)} -> 'w{word}' [0.01]" for word in range(200) for _ in range(3)]
    return "\n".join(["%start N0"] + rules + words)


subprocess.run(["cargo", "build", "--quiet", "--release", "--package", "fuzzy-cli"], cwd=ROOT, check=True)
(ours, memory), theirs = fuzzy(GRAMMAR), nltk()
print(f"ATIS: {ours:.3f} s and {memory:.0f} MB; NLTK takes {theirs:.1f} s, {theirs / ours:.0f} times as long.")
print("Five times ATIS: {:.2f} s and {:.0f} MB.".format(*fuzzy(fivefold())))
sentence = " ".join(f"w{word}" for word in range(40))
for action in ["score", "tree", "count"]:
    figures = fuzzy(treebank(), [sentence], action, "grammar.pcfg")
    print("A treebank and 40 words, {}: {:.2f} s and {:.0f} MB.".format(action, *figures))
