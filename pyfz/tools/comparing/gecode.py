"""Running a Gecode whose library is older than its MiniZinc, as Debian's is.

That library replaces whole files such as `inverse.mzn`, and the standard library then no longer
compiles. The mended one keeps Gecode's builtins, and reaches its globals through the `fzn_` hooks.
"""

import json
import shutil
from pathlib import Path

from pyfz.tools.driver import call

NOTE = (
    "Gecode's library is older than MiniZinc, so it runs on the standard one, with its own "
    "cumulative, disjunctive, all_different, circuit, inverse, regular, table, diffn, "
    "global_cardinality and bin_packing_load"
)

_BUILTINS = """
predicate cumulatives(VARS: s, VARS: d, VARS: r, var int: b);
predicate all_different_int(VARS: x);
predicate gecode_circuit(int: offset, VARS: x);
predicate inverse_offsets(VARS: f, int: foff, VARS: g, int: goff);
predicate gecode_regular(VARS: x, int: Q, int: S, INTS: d, int: q0, set of int: F);
predicate gecode_table_int(VARS: x, INTS: t);
predicate gecode_nooverlap(VARS: x, VARS: w, VARS: y, VARS: h);
predicate gecode_global_cardinality(VARS: x, INTS: cover, VARS: counts);
predicate gecode_bin_packing_load(VARS: l, VARS: bin, INTS: w, int: first);
function VARS: shifted(VARS: x, int: by) = [if by = 0 then v else v + by endif | v in x];
"""

_HOOKS = {
    # Gecode charges a task of no length, so such a task is given a length of 1 and no use.
    "cumulative": """(VARS: s, VARS: d, VARS: r, var int: b) = b >= 0 /\\ cumulatives(s,
        [if lb(x) > 0 then x else max(1, x) endif | x in d],
        [if lb(d[i]) > 0 then r[i] else r[i] * (d[i] > 0) endif | i in index_set(r)], b)""",
    "disjunctive_strict": """(VARS: s, VARS: d) = forall(x in d)(x >= 0) /\\
        if is_fixed(d) /\\ lb_array(d) > 0 then cumulatives(s, d, [1 | x in d], 1)
        else forall(i, j in index_set(s) where i < j)(s[i] + d[i] <= s[j] \\/ s[j] + d[j] <= s[i])
        endif""",
    "disjunctive": """(VARS: s, VARS: d) = forall(x in d)(x >= 0) /\\ cumulatives(s,
        [max(1, x) | x in d], [bool2int(x > 0) | x in d], 1)""",
    "all_different_int": "(VARS: x) = all_different_int(x)",
    "circuit": """(VARS: x) = let { int: first = min(index_set(x)) } in
        gecode_circuit(max(0, first), shifted(x, max(0, -first)))""",
    "inverse": """(VARS: f, VARS: g) = inverse_offsets(
        shifted(f, 1 - min(index_set(g))), 1, shifted(g, 1 - min(index_set(f))), 1)""",
    "regular": """(VARS: x, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
        gecode_regular(x, Q, S, array1d(d), q0, F)""",
    "table_int": "(VARS: x, array[int, int] of int: t) = gecode_table_int(x, array1d(t))",
    "diffn": "(VARS: x, VARS: y, VARS: dx, VARS: dy) = gecode_nooverlap(x, dx, y, dy)",
    "global_cardinality": """(VARS: x, INTS: cover, VARS: counts) =
        gecode_global_cardinality(x, cover, counts)""",
    "bin_packing_load": """(VARS: load, VARS: bin, INTS: w) =
        gecode_bin_packing_load(load, bin, w, min(index_set(load)))""",
}


def mend(solver_id: str, folder: Path) -> Path | None:
    """A configuration with a mended library, in `folder`. None if the solver needs none."""
    if not solver_id.startswith("org.gecode."):
        return None
    settings = next(x for x in json.loads(call("--solvers-json")) if x["id"] == solver_id)
    found = settings.pop("extraInfo", {})
    old = Path(found.get("mznlib", ""))
    if old.name.startswith("-G"):  # beside the standard library
        old = Path(json.loads(call("--config-dirs"))["mznStdlibDir"], old.name[2:])
    if not (old / "inverse.mzn").is_file() or (old / "fzn_inverse.mzn").exists():
        return None
    library = folder / "gecode"
    library.mkdir(exist_ok=True)
    for path in [*old.glob("redefinitions*.mzn"), *old.glob("gecode.mzn")]:
        shutil.copy(path, library)
    files = {
        f"fzn_{x}": f'include "gecode_builtins.mzn";\npredicate fzn_{x}{y};\n'
        for x, y in _HOOKS.items()
    }
    for name, text in {"gecode_builtins": _BUILTINS, **files}.items():
        text = text.replace("VARS", "array[int] of var int").replace("INTS", "array[int] of int")
        (library / f"{name}.mzn").write_text(
            text.replace("shifted", "gecode_shifted"), encoding="utf-8"
        )
    kept = {x: settings[x] for x in ("name", "version", "stdFlags", "extraFlags") if x in settings}
    own = {
        "id": "org.pyfz.gecode-mended",
        "mznlib": str(library),
        "executable": found["executable"],
    }
    (folder / "gecode.msc").write_text(json.dumps(kept | own, ensure_ascii=False), encoding="utf-8")
    return folder / "gecode.msc"
