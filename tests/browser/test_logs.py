"""A log in the page: attached, kept, saved and shared. The feed's mean load is 300 kW, and 120 kW are recovered."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.test_sharing import link, press, says
from tests.driving import Server
from tests.logs import STREAMS, export, write_plant

DROP = """text => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "export.csv"));
    document.querySelector("main").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""
KEPT = """() => new Promise(done => indexedDB.open("pinchboard").onsuccess = ({target: {result}}) => {
    result.transaction("readings").objectStore("readings").count().onsuccess = ({target}) => done(target.result);
    result.close();
})"""


@pytest.fixture
def plant(tmp_path):
    return write_plant(tmp_path)


def open_streams(board, streams):
    board.upload(streams)
    with board.redraw():
        board.page.locator("#importing [name=confirm]").click()


def attach(board, streams, series):
    open_streams(board, streams)
    board.upload(series)
    says(board, "Attached export.csv", "#notices")
    has_readings(board)


def has_readings(board, so=True):
    board.page.wait_for_function("so => document.documentElement.classList.contains('incomplete') !== so", arg=so)
    board.settle()
    assert ("180" in board.text("hot-utility")) == so


def test_a_dropped_log_joins_the_study_and_can_be_undone(board, plant):
    open_streams(board, plant[0])
    board.page.evaluate(DROP, export())
    says(board, "2 tags (TT1 and FT1), from 5 Jan 2026 00:00 to 18 Jan 2026 23:00", "#notices")
    has_readings(board)
    expect(board.page.locator("#study-title")).to_have_value("line")
    board.click("Undo")
    has_readings(board, False)
    board.click("Redo")
    has_readings(board)
    board.page.evaluate("import('./assets/js/actions.js').then(({actions}) => actions['remove-log']())")
    has_readings(board, False)


@pytest.mark.parametrize("is_pasted", [True, False])
def test_a_log_dropped_on_an_example_waits_for_its_streams(board, plant, is_pasted):
    board.example("dairy")
    board.upload(plant[1])
    says(board, "Attached export.csv", "#notices")
    if is_pasted:
        board.cell(1, "name").click()
        board.paste(STREAMS.replace(",", "\t"))
    else:
        open_streams(board, plant[0])
    expect(board.cell(1, "name")).to_have_text("Feed")
    has_readings(board)


def test_an_examples_own_log_never_feeds_pasted_streams(board):
    board.example("pasteuriser")
    board.cell(1, "name").click()
    board.paste(STREAMS.replace(",", "\t"))
    says(board, "the study has no readings", "body")


def test_a_sound_log_s_notice_goes_by_itself_and_a_warning_waits_for_a_click(visit, plant):
    board = visit(cold=True)
    board.page.clock.install()
    attach(board, *plant)
    notice = board.page.locator(".notice", has_text="Attached")
    board.page.clock.fast_forward(30_000)
    expect(notice).to_have_count(0)
    plant[1].write_text(export() + "Mean,1,2\n", "utf-8")
    board.upload(plant[1])
    expect(notice).to_contain_text("Skipped 1 row")
    board.page.clock.fast_forward(30_000)
    box = notice.bounding_box()
    assert box["x"] + box["width"] <= board.page.locator("main").bounding_box()["x"]
    board.pane("prices")
    board.page.clock.fast_forward(30_000)
    assert notice.count() == 0


def test_the_page_asks_for_day_and_month(board, plant):
    open_streams(board, plant[0])
    plant[1].write_text(export(24).replace("2026-01-05", "05/01/2026"), "utf-8")
    board.page.locator("summary", has_text="Open").click()
    with board.page.expect_file_chooser() as chooser:
        board.page.locator(".top-bar [data-action=choose-log]").click()
    chooser.value.set_files(plant[1])
    press(board, "month/day/year: 01 May 2026")
    says(board, "from 1 May 2026", "#notices")
    has_readings(board)


def test_a_large_log_reloads_on_a_server_that_lost_it_and_is_never_sent_by_a_drag(visit, tmp_path):
    streams, series = write_plant(tmp_path, hours=12_000, noisy_tags=100)  # over 20 MB, and 11 MB when packed
    with Server(tmp_path / "first") as server:
        board = visit(server.url)
        attach(board, streams, series)
        server.stop()
        server.variables["PINCHBOARD_DATA"] = str(tmp_path / "second")
        server.start()
        board.page.reload()
        has_readings(board)
        link(board, "View link")
        sizes = []
        board.page.on("request", lambda request: sizes.append(len(request.post_data_buffer or b"")))
        board.drag("dt_min", 0.4)
        press(board, "Save changes")
        says(board, "Shared and saved")
        assert 0 < max(sizes) < 5000
        assert not [url for url in board.requests[-len(sizes) :] if "_log/" in url]


def test_a_saved_file_is_whole_on_another_server(board, visit, plant, tmp_path):
    attach(board, *plant)
    board.download("save-study").save_as(saved := tmp_path / "saved.json")
    assert json.loads(saved.read_text("utf-8"))["log"]["readings"]
    with Server(tmp_path / "other") as other:
        reader = visit(other.url)
        with reader.redraw():
            reader.upload(saved)
        has_readings(reader)
        assert reader.page.evaluate(KEPT) == 1


def test_a_link_and_a_follower_get_the_readings_of_a_server_started_with_them(visit, plant, tmp_path):
    with Server(tmp_path / "data", plant[0], "--series", plant[1]) as server:
        owner = visit(server.url)
        has_readings(owner)
        for kind in ("View link", "Follow link"):
            guest = visit(link(owner, kind))
            has_readings(guest)
            assert json.loads(guest.download("save-study").path().read_text("utf-8"))["log"]["readings"]


def test_a_full_store_says_so_and_the_study_still_saves(visit, server, tmp_path):
    board = visit(cold=True)
    tools = board.context.new_cdp_session(board.page)
    tools.send("Storage.overrideQuotaForOrigin", {"origin": server.url.rstrip("/"), "quotaSize": 1})
    attach(board, *write_plant(tmp_path, hours=3000, noisy_tags=40))
    says(board, "no room to keep the logged data", "#notices")
    assert json.loads(board.download("save-study").path().read_text("utf-8"))["log"]["readings"]


def test_readings_that_are_nowhere_are_asked_for(board, plant, tmp_path):
    attach(board, *plant)
    study = json.loads(board.download("save-study").path().read_text("utf-8"))
    (tmp_path / "bare.json").write_text(json.dumps(study | {"log": {"digest": "0" * 64, "name": "old.csv"}}))
    board.upload(tmp_path / "bare.json")
    says(board, 'The readings of "old.csv" are neither', "#notices")
    has_readings(board, False)
    board.upload(plant[1])
    has_readings(board)
    expect(board.page.locator(".notice.error")).to_have_count(0)
