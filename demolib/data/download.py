"""Fetching the UN's yearly figures, and keeping them in the user's data folder."""

import gzip
import http.client
import io
import os
import urllib.error
import urllib.request
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
from platformdirs import user_data_path

from demolib.core.progress import progress_bar
from demolib.core.saving import write_whole

URL = (
    "https://population.un.org/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES/"
    "WPP2024_Demographic_Indicators_Medium.csv.gz"
)
YEARS = range(1950, 2024)  # the UN's estimates
MOST_BYTES, MOST_UNPACKED = 60_000_000, 250_000_000  # the UN's file has 17 MB
SECONDS = 60  # of silence, after which a server counts as gone
FORMAT = "# demolib annual figures, format 1\n"
# The UN's column, ours, and the range of what has ever been estimated
COLUMNS = {
    "LExFemale": ("e0_female", 5, 100),
    "LExMale": ("e0_male", 5, 100),
    "TFR": ("tfr", 0.3, 12),
    "NetMigrations": ("net_migration", -5e4, 5e4),
    "SRB": ("sex_ratio_at_birth", 80, 150),
}
_BY_HAND = "You can also fetch the file in a browser, and then run: demolib download --from FILE"


def stored_file() -> Path:
    """In the folder that DEMOLIB_DATA names, or else in the user's own folder for data."""
    folder = os.environ.get("DEMOLIB_DATA") or user_data_path("demolib", appauthor=False)
    return Path(folder).expanduser() / "un_annual.csv"


def download(source: str, codes: list[str]) -> int:
    """Store the figures of the countries with these ISO codes, and return how many there are.

    Nothing is stored, and an earlier download stays, unless the whole file is sound.
    """
    table = _read(_unpack(_fetch(source), source), source)
    table = table[table.index.isin(codes, level="iso3")]
    if table.empty:
        raise ValueError(f"{source} has none of the bundled countries.")
    _check(table, source)
    write_whole(stored_file(), (FORMAT + table.to_csv(lineterminator="\n")).encode())
    return len(table) // len(YEARS)


def annual_figures(code: str) -> pd.DataFrame:
    """One country's stored figures by year. Its migrants, stored in thousands, are people."""
    path = stored_file()
    if not path.is_file():
        raise ValueError(
            "The UN's annual figures are not on this computer. Fetch them once, in a terminal: "
            "demolib download"
        )
    again = "Run demolib download again."
    try:
        with path.open(encoding="utf-8") as file:
            if file.readline() != FORMAT:
                raise ValueError("it is damaged, or from a newer demolib")
            table = pd.read_csv(file, index_col=["iso3", "year"])
        own = table[table.index.isin([code], level="iso3")]
        if len(own):
            _check(own, "it")
    except (ValueError, LookupError, TypeError, OSError) as error:
        raise ValueError(f"{path} cannot be used: {str(error).rstrip('.')}. {again}") from None
    if own.empty:
        raise ValueError(f"The file that was downloaded does not have the country {code}. {again}")
    return own.droplevel("iso3").assign(net_migration=1000 * own["net_migration"].to_numpy())


def _fetch(source: str) -> bytes:
    if not source.lower().startswith(("http://", "https://")):
        try:
            with Path(source).expanduser().open("rb") as file:
                return file.read(MOST_UNPACKED + 1)
        except OSError as error:
            raise ValueError(f"Cannot read {source}: {error.strerror}.") from None
    request = urllib.request.Request(source, headers={"User-Agent": "demolib"})
    content = bytearray()
    try:
        with urllib.request.urlopen(request, timeout=SECONDS) as reply:
            size = reply.length or 0
            with progress_bar(size or 17_000_000, "Downloading") as bar:
                while piece := reply.read(1 << 16):
                    content += piece
                    _refuse_large(len(content), MOST_BYTES, source)
                    bar.update(len(piece))
    except urllib.error.HTTPError as error:
        error.close()
        raise ValueError(
            f"The server answers {error.code} ({error.reason}) for {source}. The UN may have "
            f"moved the file. {_BY_HAND}"
        ) from None
    except (OSError, http.client.HTTPException) as error:
        cause = "The download was cut off" if content else "There is no connection to the server"
        raise ValueError(
            f"{cause} ({getattr(error, 'reason', error)}). Check the network, and try again. "
            f"{_BY_HAND}"
        ) from None
    if len(content) < size:
        raise ValueError(
            f"The download was cut off after {len(content):,} of {size:,} bytes. Try again."
        )
    return bytes(content)


def _refuse_large(size: int, limit: int, source: str) -> None:
    if size > limit:
        raise ValueError(f"{source} has more than {limit // 10**6} MB, so it is not the UN's file.")


def _unpack(content: bytes, source: str) -> bytes:
    """The text of the file, which a browser may have unpacked already."""
    if packed := content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MOST_UNPACKED + 1)
        except (EOFError, OSError, zlib.error):
            raise ValueError(f"{source} is cut off or damaged. Fetch it again.") from None
    _refuse_large(len(content), MOST_UNPACKED, source)
    if content.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
        raise ValueError(
            f"{source} is an HTML page, not the data. The UN may have moved the file, or your "
            f"network wants you to log in. {_BY_HAND}"
        )
    if not packed and not content.endswith(b"\n"):
        raise ValueError(f"{source} is cut off: its last line is not complete. Fetch it again.")
    return content


def _read(content: bytes, source: str) -> pd.DataFrame:
    """The years with estimates, by (iso3, year). Regions have no code."""
    names = {"ISO3_code": "iso3", "Time": "year"} | {un: ours[0] for un, ours in COLUMNS.items()}
    try:
        table = pd.read_csv(
            io.BytesIO(content), usecols=list(names), dtype=str, encoding="utf-8-sig"
        )
    except ValueError:
        raise ValueError(
            f"{source} is not the UN's file of demographic indicators. That is called "
            f"{URL.rpartition('/')[2]}, and has the columns {', '.join(names)}."
        ) from None
    table = table.rename(columns=names).set_index("iso3").apply(pd.to_numeric, errors="coerce")
    table = table[table["year"].isin(YEARS)].astype({"year": int})
    return table.set_index("year", append=True).sort_index()


def _check(table: pd.DataFrame, source: str) -> None:
    for code, years in table.reset_index().groupby("iso3")["year"]:
        if years.tolist() != list(YEARS):
            raise ValueError(
                f"{source} does not have each year from 1950 to 2023 once for {code}. It may be "
                "cut off, or hold several variants."
            )
    for column, (name, low, high) in COLUMNS.items():
        if (wrong := ~table[name].between(low, high)).any():
            code, year = table.index[np.argmax(wrong)]
            raise ValueError(f"{source} has no plausible {column} for {code} in {year}.")
