"""Makes a PDF of scans conform to PDF/A-2b (ISO 19005-2)."""

from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name, Pdf
from PIL import ImageCms

from .conformance import Obstacle, conform

_INFO = ("/Title", "/Author", "/Subject", "/Keywords", "/Creator", "/Producer", "/CreationDate", "/ModDate")


def to_archive(source: Path, target: Path) -> str | None:
    """Writes the target, or else gives the reason why the source cannot be vouched for."""
    try:
        with pikepdf.open(source) as pdf:
            if pdf.is_encrypted:
                raise pikepdf.PasswordError
            conform(pdf, trust_fonts=pdf.open_metadata().pdfa_status[:1] in ("1", "2", "3"))
            _add_output_intent(pdf)
            _add_metadata(pdf)
            # qpdf writes the binary comment, the identifier and the line ends that are needed, and replaces LZW.
            pdf.save(target, force_version="1.7", preserve_pdfa=True, fix_metadata_version=False)
    except pikepdf.PasswordError:
        return "it has a password or permissions, which PDF/A forbids"
    except Obstacle as obstacle:
        return str(obstacle)
    except (pikepdf.PdfError, TypeError, ValueError, KeyError, AttributeError, IndexError):
        return "its structure is damaged"
    return None


def _add_output_intent(pdf: Pdf) -> None:
    """It says that the device's grey and RGB are sRGB, as viewers take them to be."""
    profile = pdf.make_stream(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes(), N=3)
    intent = Dictionary(
        Type=Name.OutputIntent, S=Name.GTS_PDFA1, OutputConditionIdentifier="sRGB", DestOutputProfile=profile
    )
    pdf.Root.OutputIntents = Array([intent])


def _add_metadata(pdf: Pdf) -> None:
    """Made anew from the usual entries, since any other property would need a schema of its own."""
    title = pdf.open_metadata().get("dc:title")
    entries = {key: value for key, value in pdf.docinfo.items() if key in _INFO and isinstance(value, pikepdf.String)}
    pdf.docinfo = pdf.make_indirect(Dictionary(({"/Title": title} if isinstance(title, str) else {}) | entries))
    if Name.Metadata in pdf.Root:
        del pdf.Root.Metadata
    with pdf.open_metadata(set_pikepdf_as_editor=False) as metadata:
        metadata.load_from_docinfo(pdf.docinfo)
        metadata["pdfaid:part"], metadata["pdfaid:conformance"] = "2", "B"
