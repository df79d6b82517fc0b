"""Opens local rasters through rasterio, and nothing that GDAL would fetch from elsewhere."""

import contextlib
import os
import re
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from overland.base.errors import InputError
from overland.files.text import read_text
from overland.terrain.ascii_grid import clean_ascii_grid

_REMOTE = re.compile(r"(?i)(?:^|[\\/])(?:[a-z][a-z0-9+.-]+:[\\/]|vsi[a-z0-9_]+[\\/?])")
_POINTS_ELSEWHERE = re.compile(r"(?i)/vsi|OVERVIEW_FILE|<SRS[^>]*>\s*[a-z]+://")
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SIDECAR_BYTES = 50_000_000


def gdal() -> Any:
    """rasterio, which is an extra and slow to import."""
    try:
        import rasterio
        import rasterio.features
        import rasterio.fill
        import rasterio.vrt
        import rasterio.warp
    except ImportError:
        message = 'Terrain and maps need rasterio. Install it with: pip install "overland[terrain]"'
        raise InputError(message) from None
    return rasterio


def local_file(given: str | os.PathLike[str]) -> Path:
    """The path, unless it is a URL or one of GDAL's virtual paths."""
    path = Path(given)
    if _REMOTE.search(str(given)) and (str(given).startswith("/vsi") or not path.is_file()):
        raise InputError(
            "is not a local file. Download it, unpack it if need be, and give its path.", file=given
        )
    return path


def first_bytes(file: Path) -> bytes:
    if not file.is_file():
        read_text(file, 0)  # says why not
    try:
        with file.open("rb") as stream:
            return stream.read(4096)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path.", file=file) from None


@contextlib.contextmanager
def open_raster(given: str | os.PathLike[str]) -> Iterator[Any]:
    """A GeoTIFF or an ESRI ASCII grid, told by its content, as a rasterio data set."""
    file, rasterio = local_file(given), gdal()
    head = first_bytes(file)
    with contextlib.ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        stack.enter_context(rasterio.Env(GTIFF_REPORT_COMPD_CS=True, AAIGRID_DATATYPE="Float64"))
        if head.startswith(_TIFF):
            _require_local_sidecars(file)
            source, driver = file.absolute(), "GTiff"
        else:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            source, driver = folder / "grid.asc", "AAIGrid"
            source.write_text(clean_ascii_grid(file, head), encoding="ascii")
            for projection in (file.with_suffix(".prj"), file.with_suffix(".PRJ")):
                if projection.is_file():
                    text = read_text(projection, _SIDECAR_BYTES).strip()
                    source.with_suffix(".prj").write_text(text, encoding="utf-8")
        try:
            with rasterio.open(source, driver=driver) as dataset:
                yield dataset
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError) as error:
            message = f"is damaged ({error.__cause__ or error}). Export or download it again."
            raise InputError(message, file=file) from None


def _require_local_sidecars(file: Path) -> None:
    """GDAL opens the files beside a GeoTIFF with any driver, so one of them could name a URL."""
    for other in file.absolute().parent.iterdir():
        name = other.name.lower()
        if not (name.startswith(f"{file.name.lower()}.") and other.is_file()):
            continue
        if name.endswith(".aux.xml"):
            is_local = not _POINTS_ELSEWHERE.search(read_text(other, _SIDECAR_BYTES))
        else:
            is_local = not name.endswith((".ovr", ".msk")) or first_bytes(other).startswith(_TIFF)
        if not is_local:
            raise InputError(
                f"points to other files, which are never followed. Move it away from {file.name}.",
                file=other,
            )


def geotiff(
    bands: Mapping[str, NDArray[Any]],
    transform: Sequence[float],
    crs: Any,
    *,
    units: Sequence[str] = (),
    tags: Mapping[str, str] | None = None,
    compression: str = "deflate",
) -> bytes:
    """Named bands of one shape, as compressed single floats with NaN for missing."""
    rasterio = gdal()
    rows, columns = next(iter(bands.values())).shape
    with rasterio.MemoryFile() as memory, warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        with memory.open(
            driver="GTiff",
            height=rows,
            width=columns,
            count=len(bands),
            dtype="float32",
            nodata=float("nan"),
            transform=rasterio.Affine(*transform),
            crs=crs,
            compress=compression,
            zlevel=1,
            zstd_level=1,
            interleave="band",
        ) as dataset:
            dataset.update_tags(**(tags or {}))
            for number, (name, values) in enumerate(bands.items(), 1):
                dataset.write(values.astype("float32", copy=False), number)
                dataset.set_band_description(number, name)
            for number, unit in enumerate(units, 1):
                dataset.set_band_unit(number, unit)
        return bytes(memory.read())
