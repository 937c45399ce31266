"""Small files in other programs' layouts, written here from their descriptions."""

import struct

import numpy as np

TIME = np.arange(40) / 1000
WAVES = np.array([np.rint(1000 * np.sin(100 * np.pi * TIME + k)) for k in range(2)])


def comtrade_parts(form, year=1999, rates="1\n1000,40"):
    ratio = ",1,1,P" * (year > 1991)
    lines = [f"station,device{f',{year}' * (year > 1991)}", "3,2A,1D"]
    lines += [f"{n + 1},I{'ab'[n]},,,kA,0.001,0,0,-32767,32767{ratio}" for n in range(2)]
    lines += [
        "1,trip,0",
        "50",
        rates,
        "01/02/2020,00:00:00.000000",
        "01/02/2020,00:00:00.010000",
        form,
        *["1"] * (year > 1991),
    ]
    rows = [(n + 1, n * 1000, *WAVES[:, n].astype(int), int(n > 20)) for n in range(40)]
    code = {"BINARY": "h", "BINARY32": "i", "FLOAT32": "f"}.get(form)
    data = b"".join(
        struct.pack(f"<II2{code}H", *row) if code else ",".join(map(str, row)).encode() + b"\r\n" for row in rows
    )
    return "\r\n".join([*lines, ""]).encode(), data


def comtrade(form, **keys):
    return dict(zip(("w.cfg", "w.DAT"), comtrade_parts(form, **keys), strict=True))


def cff():
    configuration, data = comtrade_parts("FLOAT32", 2013)
    return {
        "w.cff": b"--- file type: CFG ---\r\n%s--- file type: DAT FLOAT32: %d ---\r\n%s"
        % (configuration, len(data), data)
    }


def pscad():
    listing = "".join(
        f'PGB({n + 1})  Output  Desc="I{"ab"[n % 2]}"  Group="Main"  Max=2  Min=-2  Units="kA"\n' for n in range(12)
    )
    files = {"w.inf": listing.encode()}
    for number, count in ((1, 10), (2, 2)):
        rows = (
            " ".join(f"{x:.13E}" for x in (t, *np.tile(row / 1000, count // 2)))
            for t, row in zip(TIME, WAVES.T, strict=True)
        )
        files[f"w_0{number}.out"] = "\n".join([" " * 72, *rows, ""]).encode()
    return files


def pl4(pisa):
    rows = np.c_[TIME, WAVES.T].astype("<f4").tobytes()
    if pisa:
        head = b"\x84" + b" " * 19 + struct.pack("<4i2f4i", 15, 0, 0, 0, 0.039, 0.001, 0, 4, 113, 113 + len(rows))
        return {"w.pl4": head.ljust(80, b"\0") + b"   9BUS A LOAD A   9BUS B       " + rows}
    head = b"31-Oct-96 12:00:00 " + struct.pack("<7i", 2, 0, 4, 0, 0, 76, 76 + len(rows)) + b"BUS A BUS B "
    return {"w.PL4": head + struct.pack("<4i", 1, 2, 2, 0) + rows}


def raw(kind):
    head = "Title: t\nPlotname: Transient Analysis\nFlags: real\nNo. Variables: 3\nNo. Points: 40\nVariables:\n"
    head += "\t0\ttime\ttime\n\t1\tI(L1)\tdevice_current\n\t2\tI(L2)\tdevice_current\n"
    if kind == "text":
        return {
            "w.raw": (
                head + "Values:\n" + "".join(f"{n}\t{TIME[n]}\n\t{a}\n\t{b}\n" for n, (a, b) in enumerate(WAVES.T))
            ).encode()
        }
    code, encoding, sign = ("<d2f", "utf-16-le", -1) if kind == "ltspice" else ("<3d", "ascii", 1)
    return {
        "w.raw": (head + "Binary:\n").encode(encoding)
        + b"".join(struct.pack(code, sign**n * TIME[n], *WAVES[:, n]) for n in range(40))
    }


def table(kind):
    if kind == "rigol":
        lines = [
            "X,CH1,CH2,Start,Increment,",
            "Sequence,Amp,Amp,0,1e-3",
            *(f"{n},{a},{b}," for n, (a, b) in enumerate(WAVES.T)),
        ]
    elif kind == "tektronix":
        settings = ["Record Length,40", "Source,CH1", "Vertical Units,A", *[","] * 37]
        lines = [f"{left},,{t},{a},,{left},,{t},{b}," for left, t, (a, b) in zip(settings, TIME, WAVES.T, strict=True)]
    else:
        lines = ["time (ms),Ia [kA],ib_a", *(f"{n},{a / 1000},{b}" for n, (a, b) in enumerate(WAVES.T))]
    return {"w.csv": "\n".join([*lines, ""]).encode()}


FILES = {
    **{f"comtrade {form}": comtrade(form) for form in ("ASCII", "BINARY", "BINARY32", "FLOAT32")},
    "comtrade 1991": comtrade("ASCII", year=1991),
    "comtrade by timestamps": comtrade("BINARY", rates="0\n0,40"),
    "cff": cff(),
    "pscad": pscad(),
    "pl4 pisa": pl4(True),
    "pl4 c-like": pl4(False),
    **{f"raw {kind}": raw(kind) for kind in ("text", "ltspice", "ngspice")},
    **{f"csv {kind}": table(kind) for kind in ("plain", "rigol", "tektronix")},
}


def written(folder, files):
    """Write the files, and return the path of the first."""
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder / next(iter(files))
