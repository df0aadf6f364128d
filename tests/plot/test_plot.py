"""What the pictures show, read back from their axes."""

from pathlib import Path

import gmpy2
import numpy as np
import pytest

import mertens
from handling import command
from mertens import plot
from mertens.machine.progress import Observer
from mertens.store.finding import best_files, find_files
from processes import cli
from references import gp_values


def table(folder, q, name=None):
    return best_files(folder, 10, name, [range(q, q + 1)])[0]


@pytest.mark.parametrize(
    ("name", "options", "mark"),
    [
        ("a.png", ["--constant", "C"], b"\x89PNG"),
        ("a.svg", ["--q", 23], b"<svg"),
        ("a.pdf", ["--q", 5, "--kind", "convergence"], b"%PDF"),
        ("a", ["--class", "±1", "--format", "svg"], b"<svg"),
    ],
)
def test_plots_are_written(results, name, options, mark):
    command("plot", results, "--output", name, *options)
    assert mark in Path(name).read_bytes()[:400]


@pytest.mark.parametrize(
    ("name", "options"), [("sign-s", []), ("zero", ["--q", 4]), ("zeta_2", ["--class", "+-1"])]
)
def test_named_plots_are_written(named, name, options):
    command("plot", named, "--constant", name, "--digits", 20, "--output", "a.png", *options)
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def ends_near_its_level(figure, within=1e-3):
    curve, level = (np.asarray(line.get_ydata()) for line in figure.axes[0].lines)
    assert abs(curve[-1] - level[0]) < within < abs(curve[0] - level[0])
    return level[0]


@pytest.mark.parametrize("constant", "MBC")
def test_the_definition_ends_near_the_constant(results, constant):
    figure = plot.convergence(table(results, 5), [-3], 10**6, constant)
    assert ends_near_its_level(figure) == pytest.approx(float(gp_values(5, constant)[1]))


@pytest.mark.parametrize("name", ["zeta_2", "sign-s", "first", "third"])
def test_that_of_a_named_series_does_too(named, name):
    ends_near_its_level(plot.convergence(table(named, 4, name), [3], 10**5, name), 0.02)


def test_the_overview_has_each_value_in_its_cell_and_b_uses_the_whole_bar(results):
    figure = plot.overview(best_files(results, 20, None, None), "B", Observer())
    [cells] = figure.axes[0].collections
    grid = cells.get_array()
    assert grid[:, 23 - 3].compressed() == pytest.approx([-float(b) for b in gp_values(23, "B")])
    assert grid.mask[:12, 12 - 3].tolist() == [a not in (1, 5, 7, 11) for a in range(1, 13)]
    low, high = np.quantile(cells.norm(grid).compressed(), [0.25, 0.75])
    assert high - low > 0.25


def test_classes_along_the_moduli(results):
    figure = plot.along_moduli(best_files(results, 20, None, [range(5, 7)]), "M", [-1, 2])
    last, second = (np.array(line.get_xydata()) for line in figure.axes[0].lines[-2:])
    assert last[:, 0].tolist() == [5, 6]
    assert last[0, 1] == pytest.approx(float(gp_values(5, "M")[3]))
    assert second.tolist() == [[5, pytest.approx(float(gp_values(5, "M")[1]))]]


def marks_of(axes):
    """Return each mark's a, and its height as a share of the axes."""
    axes.autoscale_view()
    marks = np.vstack([line.get_xydata() for line in axes.lines if line.get_marker() == "o"])
    return marks[:, 0], (axes.transData - axes.transAxes).transform(marks)[:, 1]


def test_the_classes_of_a_large_modulus_are_spread_out_and_have_no_knee():
    stored = table(mertens.run(q=1009, digits=20, jobs=1), 1009)
    for constant in "MBC":
        a, heights = marks_of(*plot.classes(stored, constant).axes)
        assert np.isfinite(heights).sum() == 1008
        assert np.ptp(np.quantile(heights, [0.05, 0.95])) > 0.2  # on a linear axis, 0.01
        # A prime class is ruled by its first prime, so these marks follow a power of a.
        is_prime = [gmpy2.is_prime(int(member)) for member in a]
        x, y = np.log(a[is_prime]), heights[is_prime]
        early, late = (np.polyfit(x[part], y[part], 1)[0] for part in (x < 5, x > 5.5))
        assert late == pytest.approx(early, rel=0.3)


def test_values_of_both_signs_and_many_sizes_are_drawn_by_size():
    Path("q7.s.csv").write_text(
        "q,a,value\n7,1,0.000013\n7,2,-0.250001\n7,3,0.111112\n7,4,-0.000021\n7,5,0.000034\n"
        "7,6,0.000000\n"
    )
    [axes] = plot.classes(find_files(Path())[0], "s").axes
    hollow = [line for line in axes.lines if line.get_markerfacecolor() == "none"]
    assert sorted(y for line in hollow for y in line.get_ydata()) == [0.000021, 0.250001]
    assert axes.get_yscale() == "log"
    assert "not drawn: 1 that print as 0" in axes.get_ylabel()


@pytest.mark.parametrize("constant", "MB")
def test_the_colour_of_no_class_is_explained_and_on_no_scale(results, constant):
    figure = plot.overview(best_files(results, 20, None, None), constant, Observer())
    [legend], axes = figure.legends, figure.axes[0]
    assert legend.get_texts()[0].get_text().startswith("no such class")
    assert legend.get_patches()[0].get_facecolor() == axes.get_facecolor()
    scale = axes.collections[0].cmap(np.linspace(0, 1, 256))
    assert np.linalg.norm(scale - axes.get_facecolor(), axis=1).min() > 0.2


def test_each_constant_gets_a_panel_and_a_series_its_term(named):
    options = ("--constant", "B", "--constant", "sign-s", "--q", 3, "--q", 5, "--up-to", 100)
    assert "--up-to has no effect" in command("plot", named, *options, "-o", "a.svg").stderr
    texts = Path("a.svg").read_text()
    assert r"$B(q,a)$ for $3 \leq q \leq 5$" in texts
    assert "the product of 1-30/p^2 over the primes" in texts


def test_a_missing_extra_says_how_to_install_it(results):
    for name in ("matplotlib", "distributed"):
        Path(f"{name}.py").write_text("raise ImportError")  # found first, in the current folder
    assert "'.[plot]'" in cli("plot", results, "--output", "a.png", status=2).stderr
    said = cli("run", "--q", 30, "--dask", "127.0.0.1:1", status=2).stderr
    assert "'.[cluster]'" in said
