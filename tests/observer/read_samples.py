"""Reads the output of write_samples with Python's own CSV and XML parsers."""

import csv
import os
import pty
import subprocess
import sys
import tempfile
import unittest
from xml.etree import ElementTree

WRITER = os.path.abspath(sys.argv.pop(1))
SVG = "{http://www.w3.org/2000/svg}"


def rows(name):
    with open(name + ".csv", newline="", encoding="utf-8", errors="replace") as file:
        reader = csv.DictReader(file, strict=True)
        assert reader.fieldnames == ["t", "component", "alpha", "lower", "upper"]
        return list(reader)


def plot(name):
    return ElementTree.parse(name + ".svg").getroot()


def marked(element, kind):
    return element.findall(f".//*[@class='{kind}']")


def points(polygon):
    return [tuple(map(float, pair.split(","))) for pair in polygon.get("points").split()]


def band_range(panel):
    """The least and the largest value of the support, read off the panel's own ticks."""
    ticks = [tick for tick in marked(panel, "y-tick") if float(tick.get("x")) < 400]
    (y0, v0), (y1, v1) = [(float(t.get("y")), float(t.text)) for t in (ticks[0], ticks[-1])]
    heights = [y for _, y in points(marked(panel, "band")[0])]
    return [v0 + (y - y0) / (y1 - y0) * (v1 - v0) for y in (max(heights), min(heights))]


def decimal_comma_locale():
    """Makes a German C locale where the machine can. The writer sets a C++ one in any case."""
    try:
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", "./de_DE.UTF-8"],
                       check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        return {}
    return {"LOCPATH": os.getcwd(), "LC_ALL": "de_DE.UTF-8"}


class Samples(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(cls.folder.cleanup)
        os.chdir(cls.folder.name)
        cls.stderr = subprocess.run([WRITER], check=True, stderr=subprocess.PIPE,
                                    env={**os.environ, **decimal_comma_locale()}).stderr

    def test_csv_names_stay_text(self):
        names = [row["component"] for row in rows("hostile")[:18:3]]
        self.assertEqual(names, ["</text><script>&\"'", "'=1+1", "' @SUM(A1)", "'-2,\n3",
                                 "Größe α 😀", "\x01\ufffd"])

    def test_csv_numbers_come_back_exactly(self):
        row = rows("hostile")[36]
        self.assertEqual([float(row[key]) for key in ("t", "alpha", "lower", "upper")],
                         [1000.1 * 2, 0, -1 / 3, 1236.5])
        extreme = rows("extreme")
        self.assertEqual((float(extreme[0]["lower"]), float(extreme[3]["lower"])), (1e-300, -1e300))

    def test_csv_of_an_empty_and_a_crisp_run(self):
        self.assertEqual(rows("empty"), [])
        crisp = [row for row in rows("crisp") if row["component"] == "0"]
        self.assertEqual([(row["alpha"], float(row["lower"]), float(row["upper"])) for row in crisp],
                         [("1", n / 7, n / 7) for n in range(50)])

    def test_svg_names_stay_text(self):
        root = plot("hostile")
        self.assertEqual([text.text for text in marked(root, "name")],
                         ["</text><script>&\"'", "=1+1", " @SUM(A1)", "-2,\n3", "Größe α 😀",
                          "\ufffd\ufffd"])
        self.assertIsNone(root.find(f".//{SVG}script"))

    def test_svg_shapes_lie_on_the_page_and_ticks_differ(self):
        for name, count in dict(hostile=6, empty=0, single=1, crisp=2, extreme=4, long=6).items():
            root = plot(name)
            self.assertEqual(len(marked(root, "panel")), count)
            for polygon in root.iter(SVG + "polygon"):
                for x, y in points(polygon):
                    self.assertTrue(0 < x < float(root.get("width")), name)
                    self.assertTrue(0 < y < float(root.get("height")), name)
            for panel in marked(root, "panel"):
                labels = [float(t.text) for t in marked(panel, "y-tick") if float(t.get("x")) < 400]
                self.assertGreaterEqual(len(labels), 2)
                self.assertEqual(labels, sorted(set(labels)))

    def test_svg_scales_extreme_values(self):
        tiny, huge = [band_range(panel) for panel in marked(plot("extreme"), "panel")[:2]]
        for found, expected in zip(tiny + huge, [1e-300, 7e-300, -1e300, 4e300]):
            self.assertAlmostEqual(found / expected, 1, delta=0.01)

    def test_a_million_steps_give_a_small_file_that_keeps_the_extremes(self):
        self.assertLess(os.path.getsize("long.svg"), 2_000_000)
        panels = marked(plot("long"), "panel")
        for found, expected in zip(band_range(panels[0]), [-50, 100]):
            self.assertAlmostEqual(found, expected, delta=0.3)
        self.assertEqual([len(marked(panel, "switches")) for panel in panels], [0, 1, 0, 0, 0, 0])
        self.assertIn("membership at t = 777777", "".join(panels[0].itertext()))

    @unittest.skipUnless(os.path.exists("/dev/full"), "needs /dev/full")
    def test_a_full_disk_is_an_error(self):
        for name, full in (("a", "a.csv"), ("b", "b.svg")):
            os.symlink("/dev/full", full)
            result = subprocess.run([WRITER, name], stderr=subprocess.PIPE, text=True, check=False)
            self.assertEqual(result.returncode, 1)
            self.assertIn("cannot write to " + full, result.stderr)

    def test_the_progress_bar_shows_only_on_a_terminal(self):
        self.assertEqual(self.stderr, b"")
        reader, terminal = pty.openpty()
        shown = b""
        with subprocess.Popen([WRITER], stderr=terminal):
            os.close(terminal)
            while not shown.endswith(b"\n"):
                shown += os.read(reader, 4096)
        os.close(reader)
        self.assertEqual(shown.count(b"%"), 101)
        self.assertTrue(shown.rstrip().endswith(b"[" + b"#" * 40 + b"] 100%"))


unittest.main()
