"""A search that waits for the user's pick opens whole. The zip has its records, without the weights."""

import json
import shutil
from pathlib import Path

from inkread.app.jobs.course import Course
from inkread.app.jobs.record import RUN, load_record
from inkread.training.search.state import FILE, State


def test_a_search_that_waits_for_a_pick(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("version-2-search.zip"), tmp_path)
    course, state = Course(tmp_path / RUN), State.load(file := tmp_path / RUN / FILE)
    assert {"--speedup=2.0", "--minutes=5.5"} < set(load_record(tmp_path).arguments(tmp_path))
    assert course.update() and list(course.choices) == state.choices(state.budget_ms)
    assert state.candidates[course.winner - 1].genes == state.winner(state.budget_ms).genes
    first = {
        name: value for name, value in json.loads(file.read_bytes()).items() if name not in ("speedup", "candidates")
    }
    file.write_text(json.dumps(first | {"version": 1}))
    assert State.load(file).winner() == state.winner()
