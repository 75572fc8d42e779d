"""ALTO and PAGE against their schemas.

No small package ships them, and ALTO's licence keeps it out of this repository. Put `alto-4-4.xsd`, `xlink.xsd` and
`pagecontent.xsd` (2019-07-15) in ../shared/data/schemas, or in the folder that INKREAD_SCHEMAS names.
"""

import os
from pathlib import Path

import pytest
from inkread.engine.export.formats import export
from inkread.engine.export.origin import Origin
from inkread.engine.load.input_file import InputFile
from inkread.resources import SAMPLES
from lxml import etree

SCHEMAS = Path(os.environ.get("INKREAD_SCHEMAS") or Path(__file__).parents[4] / "shared/data/schemas")
pytestmark = pytest.mark.skipif(not SCHEMAS.is_dir(), reason=f"the schemas are not in {SCHEMAS}")


class Beside(etree.Resolver):
    """ALTO imports XLink by its web address."""

    def resolve(self, url, public, context):
        return self.resolve_filename(str(SCHEMAS / url.rpartition("/")[2]), context)


@pytest.mark.parametrize(("format", "name"), [("alto", "alto-4-4.xsd"), ("page", "pagecontent.xsd")])
def test_the_output_is_valid(format, name, trees, reader, tmp_path):
    (parser := etree.XMLParser(no_network=True)).resolvers.add(Beside())
    schema = etree.XMLSchema(etree.parse(SCHEMAS / name, parser))
    made = export(
        [*trees.report(), trees.article(number=4)],
        Origin(InputFile.holding(b"unused", "x"), 'a&"<.tif'),
        format,
        tmp_path / "a.xml",
    )
    for path in (*made, *reader.read(SAMPLES / "letter.png").save(tmp_path / "b.xml", format)):
        schema.assertValid(tree := etree.parse(path))
    tree.find(".//{*}TextLine").set("unknown", "")
    assert not schema.validate(tree)
