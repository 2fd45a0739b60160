"""Natural orbital functional calculations, with one function for each command of the program natorb.

    result = natorb.gradient("water.xyz", basis="cc-pVDZ", functional="pnof7")
    result.energy, result.gradient, result.occupations, result.orbitals, result.density, result.overlap

Keywords are the command's options, with _ for -. Results are in atomic units, unless a name ends in another unit.
"""
from ._commands import dynamics, energy, frequencies, gradient, hubbard, irc, optimize, path, reaction, run, scan
from ._errors import (CommandError, ConvergenceError, InputError, MissingError, NatorbError, NatorbWarning, OptionError, OutputError,
                      PerformanceWarning)
from ._locate import command
from ._model import Model
from ._molecules import Molecule
from ._progress import Progress
from ._queries import basis, basis_sets, qcschema
from ._results import ActiveSpace, DynamicsResult, PathResult, ReactionResult, Result, ScanResult, Species

__version__ = "1.2.0"
__all__ = [
    "basis", "basis_sets", "command", "dynamics", "energy", "frequencies", "gradient", "hubbard", "irc", "optimize", "path", "qcschema",
    "reaction", "run", "scan",
    "ActiveSpace", "DynamicsResult", "Model", "Molecule", "PathResult", "Progress", "ReactionResult", "Result", "ScanResult", "Species",
    "CommandError", "ConvergenceError", "InputError", "MissingError", "NatorbError", "NatorbWarning", "OptionError", "OutputError",
    "PerformanceWarning",
]
