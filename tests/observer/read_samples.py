"""Reads the output of write_samples with Python's own CSV and XML parsers."""

import csv
import math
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


def scale_of(panel, axis, is_log=False):
    """Turns a pixel into a value, by the panel's own ticks."""
    ticks = [tick for tick in marked(panel, axis + "-tick") if float(tick.get("x")) < 670]
    place = math.log10 if is_log else float
    (p0, v0), (p1, v1) = [(float(t.get(axis)), place(float(t.text))) for t in (ticks[0], ticks[-1])]

    def value_at(pixel):
        value = v0 + (pixel - p0) / (p1 - p0) * (v1 - v0)
        return 10 ** value if is_log else value

    return value_at


def band_range(panel):
    """The least and the largest value of the support, read off the panel's own ticks."""
    heights = [y for _, y in points(marked(panel, "band")[0])]
    return [scale_of(panel, "y")(y) for y in (max(heights), min(heights))]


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

    def test_svg_wraps_a_long_title(self):
        root = plot("wordy")
        lines = [text.text for text in root.findall(f".//{SVG}text[@font-size='16']")]
        self.assertEqual(" ".join(lines), root.find(f"{SVG}title").text)
        self.assertLess(max(map(len, lines)), 100)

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

    def check_shape(self, panel, shape, expected, is_log):
        across, up = scale_of(panel, "x", is_log), scale_of(panel, "y", is_log)
        self.assertEqual(len(points(shape)), len(expected))
        for (x, y), wanted in zip(points(shape), expected):
            for found, value in zip((across(x), up(y)), wanted):
                self.assertAlmostEqual(found, value, delta=0.02 * value if is_log else 0.01)

    def test_every_kind_of_plot_lies_on_its_page(self):
        for name in ("hostile", "signs", "extreme", "empty"):
            for kind, panels in dict(overlay=2, log=2, phase=1, log_phase=1).items():
                root = plot(f"{name}_{kind}")
                self.assertEqual(len(marked(root, "panel")), 0 if name == "empty" else panels)
                self.assertEqual("No states" in "".join(root.itertext()), name == "empty")
                self.assertEqual(len(marked(root, "note")), name == "signs" and "log" in kind)
                for shape in root.findall(".//*[@points]"):
                    for x, y in points(shape):
                        self.assertTrue(0 < x < float(root.get("width")), (name, kind))
                        self.assertTrue(0 < y < float(root.get("height")), (name, kind))
                if name == "hostile":
                    self.assertEqual(marked(root, "overlay-name")[0].text, "</text><script>&\"'")
                    self.assertEqual(marked(root, "name")[-1].text, "\ufffd\ufffd")
                    self.assertIsNone(root.find(f".//{SVG}script"))

    def test_an_overlay_and_logarithmic_axes_show_their_values(self):
        for kind, first in (("overlay", 0), ("log", 1)):
            panel = marked(plot("hostile_" + kind), "panel")[0]
            out, back = range(first, 5), range(4, first - 1, -1)
            self.check_shape(panel, marked(panel, "band")[0],
                             [(n, 0.1 ** n) for n in out] + [(n, 3 * 0.1 ** n) for n in back], first)
            self.check_shape(panel, marked(panel, "overlay")[1],
                             [(n, 6 * 0.1 ** n) for n in back], first)

    def test_what_is_not_positive_lies_at_the_edge_of_a_logarithmic_axis(self):
        panel = marked(plot("signs_log"), "panel")[0]
        frame = panel.find(SVG + "rect")
        bottom = float(frame.get("y")) + float(frame.get("height"))
        self.assertEqual([y == bottom for _, y in points(marked(panel, "band")[0])[:3]],
                         [True, False, False])

    def test_a_phase_plane_has_nested_boxes(self):
        for kind in ("phase", "log_phase"):
            panel = marked(plot("hostile_" + kind), "panel")[0]
            for band, boxes in enumerate(marked(panel, "boxes")):
                alpha = band / 5
                left, right, low, high = 0.1 + alpha / 10, 0.3 - alpha / 10, 5 + alpha, 8 - 2 * alpha
                self.check_shape(panel, boxes[1],
                                 [(left, low), (right, low), (right, high), (left, high)],
                                 kind == "log_phase")
            self.assertEqual([len(boxes) for boxes in marked(panel, "boxes")], [5] * 6)

    def test_a_long_phase_plane_shows_only_states_that_occurred(self):
        root = plot("circle_phase")
        across, up = scale_of(root, "x"), scale_of(root, "y")
        corners = [corner for box in marked(root, "boxes")[0] for corner in points(box)]
        self.assertGreater(len(corners), 4000)
        for x, y in corners:
            self.assertAlmostEqual(math.hypot(across(x) - 2, up(y) - 2), 1, delta=0.01)
        self.assertIn("selection", marked(root, "note")[0].text)
        self.assertLess(os.path.getsize("circle_phase.svg"), 2_000_000)

    def test_crossed_ends_get_a_note(self):
        self.assertIn("Crossed ends", marked(plot("crossed"), "note")[0].text)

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
