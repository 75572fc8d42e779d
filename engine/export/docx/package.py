"""The zip file of a DOCX. Each part goes in as it is ready, where python-docx would hold the whole document."""

import hashlib
import shutil
from datetime import UTC, datetime
from typing import IO
from xml.sax.saxutils import escape
from zipfile import ZIP_STORED, ZipFile

from ..figures import Picture
from ..markup import DECLARATION, SOFTWARE

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATED = f"{_SCHEMAS}/officeDocument/2006/relationships"
_NAMESPACES = (
    f'xmlns:w="{_SCHEMAS}/wordprocessingml/2006/main" xmlns:r="{_RELATED}" '
    f'xmlns:wp="{_SCHEMAS}/drawingml/2006/wordprocessingDrawing"'
)
_TYPE = "application/vnd.openxmlformats-"
_ROOTS = {"header": "hdr", "footer": "ftr"}
_SETTINGS = (  # without this, Word opens it in its compatibility mode
    '<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" '
    'w:val="15"/></w:compat>'
)


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive, self._pictures = archive, 0
        self._parts: dict[str, tuple[str, str]] = {}  # by the name that the document gives it: its kind and its file

    def add_picture(self, picture: Picture) -> int:
        self._pictures += 1
        file = f"media/picture{self._pictures}.{picture.kind}"
        self._parts[f"picture{self._pictures}"] = "image", file
        self._archive.writestr(f"word/{file}", picture.data, ZIP_STORED)
        return self._pictures

    def add(self, kind: str, content: str) -> str:
        """Gives its name. Headers or footers that are the same are one part."""
        name = kind + hashlib.sha256(content.encode()).hexdigest()[:12] * (kind in _ROOTS)
        if name not in self._parts:
            self._parts[name], root = (kind, f"{name}.xml"), _ROOTS.get(kind, kind)
            self._write(f"word/{name}.xml", f"<w:{root} {_NAMESPACES}>{content}</w:{root}>")
        return name

    def finish(self, body: IO[bytes], title: str) -> None:
        self.add("settings", _SETTINGS)
        body.seek(0)
        with self._archive.open("word/document.xml", "w") as part:
            part.write(DECLARATION + f"<w:document {_NAMESPACES}><w:body>".encode())
            shutil.copyfileobj(body, part)
            part.write(b"</w:body></w:document>")
        parts = [(name, f"{_RELATED}/{kind}", file) for name, (kind, file) in self._parts.items()]
        self._relate("word/_rels/document.xml.rels", parts)
        core = "core", f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties", "docProps/core.xml"
        self._relate("_rels/.rels", [("document", f"{_RELATED}/officeDocument", "word/document.xml"), core])
        self._write("[Content_Types].xml", self._types())
        now = f'xsi:type="dcterms:W3CDTF">{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}'
        self._write(
            "docProps/core.xml",
            f'<cp:coreProperties xmlns:cp="{_SCHEMAS}/package/2006/metadata/core-properties" '
            'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/" '
            f'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><dc:title>{escape(title[:255])}</dc:title>'
            f"<cp:lastModifiedBy>{SOFTWARE}</cp:lastModifiedBy><dcterms:created {now}</dcterms:created>"
            f"<dcterms:modified {now}</dcterms:modified></cp:coreProperties>",
        )

    def _types(self) -> str:
        suffixes = {"rels": f"{_TYPE}package.relationships+xml", "xml": "application/xml"}
        suffixes |= {kind: f"image/{kind}" for kind in ("png", "jpeg")}
        files = {
            f"word/{file}": f"{_TYPE}officedocument.wordprocessingml.{kind}+xml"
            for kind, file in (*self._parts.values(), ("document.main", "document.xml"))
            if kind != "image"
        } | {"docProps/core.xml": f"{_TYPE}package.core-properties+xml"}
        entries = [f'<Default Extension="{suffix}" ContentType="{kind}"/>' for suffix, kind in suffixes.items()]
        entries += [f'<Override PartName="/{file}" ContentType="{kind}"/>' for file, kind in files.items()]
        return f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">{"".join(entries)}</Types>'

    def _relate(self, file: str, parts: list[tuple[str, str, str]]) -> None:
        entries = "".join('<Relationship Id="{}" Type="{}" Target="{}"/>'.format(*part) for part in parts)
        self._write(file, f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{entries}</Relationships>')

    def _write(self, file: str, markup: str) -> None:
        self._archive.writestr(file, DECLARATION + markup.encode())
