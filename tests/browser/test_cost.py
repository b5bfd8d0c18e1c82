from playwright.sync_api import expect


def labels(board, chart):
    return board.figure(chart)["data"][-1]["text"]


def test_typical_utilities_are_filled_in_edited_and_undone(board):
    board.example("process-b")
    board.view("Cost", "Utilities")
    assert "No utilities are listed" in board.text("finding")
    board.click("Fill in typical utilities")
    assert "LP steam 1,458 kW" in labels(board, "utility-chart")
    assert "Assumed utilities" in board.text("utility-notes")

    # At 120 °C the steam is too cold for the 703.1 kW that evaporate at 114 °C.
    board.type(1, "supply", 120, "utilities")
    assert "703.1 kW of heating is unmet: it needs a utility at 124.0 °C or hotter" in board.text("utility-notes")
    assert "Unmet heating 703.1 kW" in labels(board, "utility-chart")

    board.click("Undo")
    board.click("Undo")
    assert "No utilities are listed" in board.text("finding")


def test_a_price_changes_the_saving_and_the_optimum_is_one_click_away(board):
    board.example("process-b")
    board.view("Cost", "Best ΔTmin")
    board.pane("prices")
    expect(board.field("economics.heating_price")).to_contain_class("is-default")
    board.set("economics.heating_price", 10)
    expect(board.field("economics.heating_price")).not_to_contain_class("is-default")
    assert "Against no recovery, the targets save at most 82,430 EUR/y" in board.text(
        "finding"
    )  # 686.9 kW × 8,000 h × (10 + 5)

    least = next(text for text in labels(board, "cost-chart") if text.startswith("Least at")).removeprefix("Least at ")
    board.click(f"Take {least}")
    assert float(board.value("dt_min")) == float(least.removesuffix(" K"))
    assert "This ΔTmin has the least total cost" in board.text("finding")


def test_a_drag_moves_the_marker_along_a_sweep_that_stays(board):
    board.example("process-b")
    board.view("Cost", "Best ΔTmin")

    def total():
        return next(trace["y"] for trace in board.figure("cost-chart")["data"] if trace.get("name") == "Total")

    before = total()
    with board.redraw():
        board.grab("dt_min")(0.75, steps=6)
        expect(board.page.locator("#cost-chart")).not_to_contain_text("Now 10.0 K")
        board.page.mouse.up()
    assert f"Now {float(board.value('dt_min')):.1f} K" in labels(board, "cost-chart")
    assert total() == before

    board.set("dt_min", 0)
    assert "infinite" in board.text("finding")
    assert total() == before
