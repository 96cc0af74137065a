from matplotlib import font_manager

from contigua._drawing.figures import literal


def test_a_font_that_the_system_has_removed_is_passed_over(monkeypatch):
    gone = font_manager.FontEntry(fname="gone.ttf", name="A font that has gone", weight=400)
    fonts = font_manager.fontManager
    monkeypatch.setattr(fonts, "ttflist", [gone, *fonts.ttflist])
    assert gone.name not in literal("\U00010900")["fontfamily"]
