import pytest
from inkread.app.batch.batch import Batch
from inkread.app.batch.folder import OutputFolder
from inkread.app.batch.inputs import find_inputs
from inkread.app.batch.run import Listener, read_all
from inkread.engine.document import Block, Line, Page, Word
from inkread.engine.errors import PageError

QUAD = ((0, 0), (50, 0), (50, 10), (0, 10))


class WordReader:
    """Stands in for the reader: each word in a file is a page, and the word `damaged` is a damaged one."""

    def __init__(self):
        self.read, self.fingerprint = [], "first"

    def stream(self, files, options):
        for file in list(files):  # as far ahead as a reader could be
            self.read.append(file.path.name)
            yield self.pages(file.path, options)

    def pages(self, path, options):
        for number, word in enumerate(path.read_text("utf-8").split(), 1):
            if word == "damaged":
                yield PageError(path, f"page {number} is damaged")
            elif options.pages is None or number in options.pages:
                yield Page(number, 50, 10, (Block((Line((Word(word, 1, QUAD),), 1, QUAD),), QUAD),))


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def put(tmp_path):
    def put(name, content="word"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return put


@pytest.fixture
def reader():
    return WordReader()


@pytest.fixture
def batch(reader, tmp_path):
    """Runs a batch, as a new process would, and gives its outcomes."""

    def batch(*names, out="out", destination=None, listener=None, **asked):
        reader.read.clear()
        destination = destination or OutputFolder(tmp_path / out)
        inputs = find_inputs(names, is_output=destination.is_output)
        return list(read_all(reader, inputs, Batch(**asked), destination, listener or Listener()))

    return batch
