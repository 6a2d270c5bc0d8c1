"""`treenail simulate`: the real solver on one element and on one joint, and every refusal."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from support import LIBRARY, ROOT
from treenail.cli.main import main
from treenail.engine.simulation.deck import Wood, node_sets, pulling, solids
from treenail.engine.simulation.mesh import COARSE, FINE, MORTISE, PEG, TENON, Mesh, Shape, meshed
from treenail.engine.simulation.solver import solve
from treenail.engine.simulation.study import reduced
from treenail.grammar.diagnostics import TreenailError

POPLAR = ROOT / "examples/poplar-study.toml"


def simulate(*arguments, code=0):
    result = CliRunner().invoke(main, ["simulate", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == code, result.output
    assert code == 0 or not result.stdout
    return result.output


@pytest.mark.parametrize(
    ("part", "modulus"), [(TENON, 1_500_000), (MORTISE, 100_000), (PEG, 100_000)]
)
def test_one_element_follows_the_two_lines_of_its_wood(part, modulus):
    # It yields at a strain of 0.002, and then has a fifth of its stiffness. Its area is 2 in².
    wood = Wood(1_500_000, 100_000, 90_000, 15_000, 0.35, 0.4, 0.002 * modulus, modulus / 4)
    mesh, square = Mesh(), ((0, 0), (2, 0), (2, 1), (0, 1), (1, 0), (2, 0.5), (1, 1), (0, 0.5))
    mesh.draw_out(part, square, [0, 1], touches=False)
    faces = {f"face{axis}": mesh.where(axis, 0) for axis in range(3)}
    sets = node_sets(pulled=mesh.where(1, 1), watched=[1], **faces)
    step = pulling([0.0012, 0.007], [f"face{axis}, {axis + 1}, {axis + 1}" for axis in range(3)])
    # By itself, an element with reduced integration can deform at no cost.
    deck = "\n".join([*solids(mesh, {part: wood}), *sets, *step, ""]).replace("C3D20R", "C3D20")
    forces = solve(deck, 2).forces
    assert forces == pytest.approx(
        [2 * modulus * 0.0012, 2 * modulus * (0.002 + 0.005 / 5)], rel=0.005
    )


@pytest.mark.parametrize("density", [COARSE, FINE])
@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_the_mesh_fills_the_joint(count, density):
    mesh = meshed(Shape(2, 0.05, 11, 6, 8, 16, count, 1, 2.5, 3.25, 2.5), density)
    places, volumes = [point for _, point in mesh.nodes], dict.fromkeys((TENON, MORTISE, PEG), 0)
    for part, nodes in mesh.bricks:
        ring = [places[nodes[at] - 1] for at in (0, 8, 1, 9, 2, 10, 3, 11)]
        area = (
            sum(a[0] * b[1] - b[0] * a[1] for a, b in zip(ring, ring[1:] + ring, strict=False)) / 2
        )
        assert area > 0
        volumes[part] += 4 * area * (places[nodes[4] - 1][2] - ring[0][2])
    hole = count * 0.7854
    assert volumes[TENON] == pytest.approx(1.9 * (11 * 5.75 - hole), rel=0.002)
    assert volumes[MORTISE] == pytest.approx(16 * 8 * 6 - 2 * 11 * 5.75 - 4 * hole, rel=0.002)
    assert volumes[PEG] == pytest.approx(6 * hole, rel=0.03)


def test_a_joint_of_white_pine_comes_near_its_tests_and_is_reported_as_a_study(tmp_path):
    joint, report = tmp_path / "pine.toml", tmp_path / "study.html"
    text = POPLAR.read_text(encoding="utf-8").replace("Yellow Poplar", "Eastern White Pine")
    joint.write_text(text.replace("yellow poplar", "<pine>"), encoding="utf-8")
    found = json.loads(simulate(joint, "--json", "-o", report))
    assert found["yield_load"] == {
        "value": pytest.approx(4963, rel=0.15),
        "unit": "lbf",
    }  # MS Table 3-3
    # MS Eq. 4-2, on four shear planes.
    correlated = 4810 * 0.73**0.926 * 0.36**0.778 * 3.14159
    assert found["correlation_yield_load"]["value"] == pytest.approx(correlated, rel=1e-4)
    assert len(found["curve"]["slip"]["value"]) == len(found["curve"]["load"]["value"]) == 9
    page = report.read_text(encoding="utf-8")
    assert page.count("<svg") == 3
    for words in ("This is a study", "cannot predict splitting", "1,364,000", "&lt;pine&gt;"):
        assert words in page


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('id = "YP"', 'id = "YP"\nangle = "60 deg"', "of a square joint"),
        ("Yellow Poplar", "Hem-Fir", "no elastic constants for this species"),
        ("White Oak", "Red Maple", "pegs.species"),
        ('width = "6 in"', 'width = "6 in"\ncheek = "1.5 in"', "cheeks are equal"),
        ('width = "6 in"', 'width = "6 in"\nend_distance = "4 in"', "ends too soon"),
    ],
)
def test_a_joint_that_is_not_modelled_gets_no_figure(tmp_path, old, new, said):
    text = POPLAR.read_text(encoding="utf-8").replace(old, new)
    (tmp_path / "joint.toml").write_text(text, encoding="utf-8")
    assert said in simulate(tmp_path / "joint.toml", code=2)


def test_another_kind_of_joint_gets_no_figure():
    assert "another kind of joint" in simulate(ROOT / "examples/steel-bolt.toml", code=2)


def test_a_missing_solver_gets_the_command_that_installs_it(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "apt-get install calculix-ccx" in simulate(POPLAR, code=2)


@pytest.mark.parametrize("script", ["exit 0", "echo ' *ERROR: too many cutbacks'; exit 201"])
def test_a_run_that_does_not_converge_gets_no_figure(monkeypatch, tmp_path, script):
    (tmp_path / "ccx").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "ccx").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "did not converge" in simulate(POPLAR, code=2)


@pytest.mark.parametrize(
    ("late", "said"),
    [
        ((4000, 3900), "falls"),
        ((3500, 6000), "stiffens again"),
        ((9000, 14000), "ends before"),
        ((4000, 4500), ""),
    ],
)
def test_only_a_sound_curve_has_a_yield_load(late, said):
    curve = (0, 0.01, 0.02, 0.03, 0.1, 0.16), (0.0, 1000.0, 2000.0, 3000.0, *map(float, late))
    rules = LIBRARY.standard("test-values")
    if said:
        with pytest.raises(TreenailError, match=said):
            reduced(*curve, 1.0, rules)
    else:
        # 100,000 (x - 0.05) meets 3,000 + (x - 0.03) 1,000 / 0.07 at x = 0.08833.
        assert reduced(*curve, 1.0, rules).value(rules.symbols["P_yield"])[0] == pytest.approx(
            3833.33
        )


@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_process_or_file(tmp_path, sign):
    command = [sys.executable, "-m", "treenail", "simulate", POPLAR, "-o", tmp_path / "study.html"]
    with subprocess.Popen(
        command,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        while run.poll() is None and not any(tmp_path.glob("*/joint.sta")):
            time.sleep(0.05)
        (solver,) = Path(f"/proc/{run.pid}/task/{run.pid}/children").read_text().split()
        run.send_signal(sign)
    assert (run.returncode, Path("/proc", solver).exists(), list(tmp_path.iterdir())) == (
        130,
        False,
        [],
    )
