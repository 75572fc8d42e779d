#!/bin/bash
# What the ordinary user does inside the root of check_deb.sh. The argument names one of the steps.
set -euo pipefail
trap 'echo "Failed at line $LINENO: $BASH_COMMAND" >&2; screenshot failed' ERR
set -E
export DISPLAY=:77 LANG=C.UTF-8
data=$HOME/.local/share/Inkread

screenshot() { cp /tmp/Xvfb_screen0 "$1.xwd"; }
has_text() { inkread read "${@:2}" | grep "$1" >/dev/null; }
ask() { sqlite3 "$data/library.sqlite" "$1"; }
all_confirmed() { [ "$(ask 'SELECT count(*) FROM lines')" -ge 20 ]; }
shown() { xdotool search --onlyvisible --name "$1" >/dev/null; }
press() { xdotool key --delay 250 "$@"; }
wait_for() {
    local end=$((SECONDS + 240))
    until "$@" 2>/dev/null; do [ $SECONDS -lt $end ]; sleep 0.05; done
}

open_window() {
    Xvfb $DISPLAY -screen 0 1280x800x24 -fbdir /tmp -nolisten tcp 2>/dev/null &
    trap 'kill $(jobs -p) 2>/dev/null; wait' EXIT
    wait_for xdotool mousemove 0 0
    jwm 2>/dev/null &
    sleep 1
    local start=${EPOCHREALTIME/./}
    inkread scan.png &
    window=$!
    wait_for shown Inkread
    echo "The window was up after $(((${EPOCHREALTIME/./} - start) / 1000)) ms."
    sleep 8
}
close_window() { press ctrl+q; timeout 30 tail --pid="$window" -f /dev/null; wait "$window"; }

read_files() {
    cp /opt/inkread/_internal/inkread/resources/samples/letter.png scan.png
    has_text "Notes from the garden" scan.png
    inkread read scan.png --format pdf -o made
    has_text "Notes from the garden" made/scan.pdf
    inkread doctor
}

libraries() {
    export LD_LIBRARY_PATH=/opt/inkread/_internal
    if find /opt/inkread -name '*.so*' -type f -exec ldd {} + 2>/dev/null | grep 'not found'; then false; fi
}

correct_and_export() {
    open_window
    press F2 End
    xdotool type " path"
    for _ in $(seq 20); do press Return; done
    wait_for all_confirmed
    screenshot corrected
    press ctrl+e
    wait_for shown Export
    press alt+f s Return
    sleep 2
    xdotool type "$HOME/searchable.pdf"
    press Return
    wait_for test -s searchable.pdf
    pdftotext searchable.pdf - | grep "Notes from the garden path" >/dev/null
    press alt+h a
    wait_for shown "About Inkread"
    press ctrl+Tab
    screenshot about
    press Escape
    close_window
}

teach() {
    open_window
    press alt+t t
    wait_for shown "Teach Inkread"
    for _ in 1 2; do press alt+n; sleep 6; done
    press alt+q
    press alt+s
    wait_for grep -rq --include=events.jsonl '"finished"' "$data/runs"
    sleep 6
    press alt+u
    wait_for grep -q '"model": "[^"]' "$data/settings.json"
    screenshot taught
    press Escape
    close_window
}

all_is_kept() {
    all_confirmed
    has_text "from the garden" scan.png --model "$(ls "$data/models")"
    inkread lm --corrections -o own.arpa
    open_window
    screenshot kept
    close_window
    ask 'SELECT text FROM lines' | grep "garden path" >/dev/null
}

"$1"
