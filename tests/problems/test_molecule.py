import gzip

import numpy as np
import pytest
import scipy.io

import edmbench
from edmbench import EdmbenchError
from edmbench.problems.parts.structures import read_atoms


def line(record, serial, name, location, residue, x):
    return (
        f"{record:6}{serial:5} {name:4}{location}ALA A{residue:4}    {x:8.3f}{1:8.3f}{2:8.3f}  1.00  0.00\n"
    )


TOY = "".join(
    [
        "MODEL        1\n",
        line("ATOM", 1, " N", " ", 1, 0.0),
        line("ATOM", 2, " CA", "A", 1, 1.0),
        line("ATOM", 3, " CA", "B", 1, 1.5),
        line("ATOM", 4, " H", " ", 1, 2.0),
        line("ATOM", 5, " CA", "B", 2, 3.0),
        line("ATOM", 6, " CA", "C", 2, 3.5),
        line("HETATM", 7, " O", " ", 3, 9.0),
        "ENDMDL\nMODEL        2\n",
        line("ATOM", 1, " N", " ", 1, 7.0),
        "ENDMDL\nEND\n",
    ]
)


GOOD_FILES = {
    "toy.pdb": TOY.encode(),
    "toy.ent.gz": gzip.compress(TOY.encode()),
    "windows.pdb": TOY.replace("\n", "\r\n").encode("utf-16"),
}
BAD_FILES = {
    "empty.pdb": b"",
    "page.pdb": b"<html>",
    "cut.pdb.gz": GOOD_FILES["toy.ent.gz"][:40],
    "bad.mat": b"x",
}


# By name alone: gzip stamps its bytes with the time, and parallel workers must collect the same test ids.
@pytest.mark.parametrize("name", GOOD_FILES)
def test_the_atom_rule(tmp_path, name):
    (tmp_path / name).write_bytes(GOOD_FILES[name])
    instance = edmbench.generate("molecule", source=tmp_path / name)
    np.testing.assert_array_equal(instance.truth, [[x, 1, 2] for x in (0, 1, 2, 3)])
    assert instance.problem.labels[1] == "A/ALA1/CA"


def test_a_matlab_file_may_hold_the_atoms_as_columns(tmp_path):
    points = np.random.default_rng(0).random((5, 3))
    scipy.io.savemat(tmp_path / "toy.mat", {"porig": points.T})
    np.testing.assert_array_equal(read_atoms(tmp_path / "toy.mat")[0], points)


@pytest.mark.parametrize("name", BAD_FILES)
def test_a_bad_file_is_named(tmp_path, name):
    (tmp_path / name).write_bytes(BAD_FILES[name])
    with pytest.raises(EdmbenchError, match=name):
        edmbench.generate("molecule", source=tmp_path / name)


@pytest.mark.parametrize(
    ("file", "atoms"),
    {
        "1orc.pdb": 496,
        "1pfe.cif.gz": 171,
        "pdb1gdr.ent": 105,
        "1LCD.pdb": 989,
        "1A8O.pdb": 524,
        "1A8O.cif": 556,
    }.items(),
)
def test_odd_entries(data_folder, file, atoms):
    assert read_atoms(data_folder / "pdb_oddities" / file)[0].shape == (atoms, 3)


def test_both_formats_of_an_entry_agree(data_folder):
    from_pdb, from_cif = (
        read_atoms(data_folder / f"molecules/1ax8.{suffix}")[0] for suffix in ("pdb", "cif")
    )
    np.testing.assert_array_equal(from_pdb, from_cif)


@pytest.mark.parametrize(
    ("source", "atoms", "density"),
    [
        ("1GM2", 166, 0.2707),
        ("1POA", 914, 0.0407),
        ("1PTQ", 402, 0.0879),
        ("1ctf", 487, 0.0725),
        ("1RGS", 2015, 0.0187),
    ],
)
def test_the_papers_sizes_and_densities(data_folder, source, atoms, density):
    instance = edmbench.generate("molecule", source=source, atoms=atoms)
    assert instance.stand_in is None
    assert len(instance.problem.pairs) / (atoms * (atoms - 1) / 2) == pytest.approx(density, abs=6e-5)


def test_another_atom_count_makes_a_stand_in(data_folder):
    assert "811 atoms" in edmbench.generate("molecule", source="1PHT", atoms=814).stand_in
