"""An ASE calculator that runs the natorb command."""
from __future__ import annotations

import json
import os
import shlex
import subprocess
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from ase import Atoms
from ase.calculators.calculator import CalculationFailed, Calculator, InputError, SCFError, all_changes
from ase.units import Bohr, Debye, Hartree

BAD_INPUT, NOT_CONVERGED = 2, 3


class Natorb(Calculator):
    """Parameters are the command's options, with _ for -: Natorb(basis="cc-pVDZ", weak_orbitals=1, mp2=True).

    The first call searches for the lowest minimum, and later ones follow it from its orbitals, which keeps the surface
    smooth. Other elements or parameters, or reset(), make the next call search anew. The whole JSON result is `output`.
    """

    implemented_properties = ["energy", "free_energy", "forces", "dipole", "charges"]
    discard_results_on_any_change = True

    def __init__(self, command: str | None = None, **parameters: Any) -> None:
        self.command = shlex.split(command or os.environ.get("NATORB_COMMAND", "natorb"))
        self.output: dict[str, Any] = {}
        self._scratch = tempfile.TemporaryDirectory(prefix="natorb-")
        self._warm = self._follows = False
        super().__init__(**parameters)

    def reset(self) -> None:
        super().reset()
        self._warm = False

    def get_property(self, name: str, atoms: Atoms | None = None, allow_calculation: bool = True) -> Any:
        # ASE calls reset() whenever the atoms move, which must not cost the orbitals.
        self._follows = self._warm and self.atoms is not None and (atoms is None or np.array_equal(atoms.numbers, self.atoms.numbers))
        return super().get_property(name, atoms, allow_calculation)

    def calculate(
        self, atoms: Atoms | None = None, properties: Sequence[str] = ("energy",), system_changes: Sequence[str] = all_changes
    ) -> None:
        super().calculate(atoms, properties, system_changes)
        if self.atoms.pbc.any():
            raise InputError("Natorb has no periodic boundaries")

        # An analytic gradient costs little, and saves a second run. That of NOF-MP2 is made only on demand.
        with_forces = "forces" in properties or not self.parameters.get("mp2")
        follows, self._follows, self._warm = self._follows, False, False
        self.output = self._run("gradient" if with_forces else "energy", follows)
        self._warm = True
        for doubt in self.output["warnings"]:
            warnings.warn(f"Natorb: {doubt}", stacklevel=2)
        energy = self.output["energy"].get("nof_mp2", self.output["energy"])["total"] * Hartree
        found = self.output["properties"]
        self.results = {
            "energy": energy,
            "free_energy": energy,
            "dipole": np.array(found["dipole_debye"]) * Debye,
            "charges": np.array(found["mulliken_charges"]),
        }
        if with_forces:
            self.results["forces"] = -np.array(self.output["gradient"]) * Hartree / Bohr

    def _run(self, task: str, follows: bool) -> dict[str, Any]:
        molecule, checkpoint = Path(self._scratch.name, "molecule.xyz"), Path(self._scratch.name, "state.h5")
        lines = [f"{atom.symbol} {atom.x:.12f} {atom.y:.12f} {atom.z:.12f}" for atom in self.atoms]
        molecule.write_text("\n".join([str(len(lines)), "angstrom", *lines, ""]), encoding="ascii")
        options = {**self.parameters, "json": "-", "checkpoint": checkpoint}
        if follows:
            options.update(restart=checkpoint, effort="quick")
        done = subprocess.run([*self.command, task, str(molecule), *_arguments(options)], capture_output=True, encoding="utf-8")
        if done.returncode == 0:
            return json.loads(done.stdout)
        cause = "\n".join(line for line in done.stderr.splitlines() if line.startswith(("error", "warning"))) or done.stderr
        raise {BAD_INPUT: InputError, NOT_CONVERGED: SCFError}.get(done.returncode, CalculationFailed)(cause)


def _arguments(options: dict[str, Any]) -> list[str]:
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is not False and value is not None:
            words += [flag, ",".join(map(str, np.ravel(value)))]
    return words
