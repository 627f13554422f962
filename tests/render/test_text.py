"""Text from users' files stays text in every format."""

from collections import Counter

import pytest

from conformance.render.pdf import NO_GLYPH
from conformance.render.words import last_lines, listed, number, one_line, ranges
from tests.render.readers import DOCUMENTS, comment, page, printed, squeezed, suite, words
from tests.render.reports import case, outcome, report, with_text

MARKUP = [
    "</svg></pre><script>x()</script><!--",
    "\"'><b a=1>&amp; ]]> {{ 7*7 }}",
    "a|b \\| **c** _d_ ~~e~~ [f](g) ![h](i)",
    "``` `a` \\",
    '#panic("x") $y$ @z <l> // = \\',
    "# a\n\n- b\n\n```\n> c",
    "- a",
    "1. a",
    "---",
]
SCRIPTS = ["Łódź Ærø Győr Țară İğ ħ ŋ", "Ελλάδα ἀρχή", "България Україна Ђ", "საქართველო", "Հայաստան"]


@pytest.mark.parametrize("text", MARKUP + SCRIPTS)
@pytest.mark.parametrize("form", DOCUMENTS)
def test_text_is_shown_as_it_was_written(form, text):
    assert squeezed(f"“{text}”") in DOCUMENTS[form](with_text(text))


@pytest.mark.parametrize("text", MARKUP)
@pytest.mark.parametrize("read", [page, comment])
def test_markup_adds_no_element_and_removes_none(read, text):
    def elements(text):
        # A long name takes two lines in a picture, and Markdown puts a mention in a code span.
        return Counter(element.tag for element in read(with_text(text)).iter() if element.tag not in ("text", "code"))

    assert elements(text) == elements("plain")


@pytest.mark.parametrize("text", MARKUP + SCRIPTS)
def test_junit_keeps_the_text(text):
    failure = suite(with_text(text)).find("testcase[@name='run-completes']/failure")
    assert f"Replay: {one_line(text)}" in failure.text


def test_markdown_makes_no_link_or_mention():
    live = ["@everyone", "https://example.org/a", "www.example.org", "#12", ":tada:"]
    spans = {words(code) for code in comment(with_text(" ".join(live))).iter("code")}
    assert spans >= set(live)


@pytest.mark.parametrize("form", DOCUMENTS)
def test_characters_that_hide_or_reorder_text_are_spelt_out(form):
    assert "a[U+0000]b[U+202E]c[U+DC80]" in DOCUMENTS[form](with_text("a\x00b\u202ec\udc80"))


def test_junit_is_well_formed_whatever_a_calculator_printed():
    assert "a[U+0000]b[U+FFFF]c[U+DC80]" in words(suite(with_text("a\x00b\uffffc\udc80")))


def test_the_pdf_spells_out_what_its_fonts_lack():
    assert "[U+7535][U+1F50C]" in DOCUMENTS["pdf"](with_text("电🔌"))


def test_the_fonts_have_every_character_that_the_pdf_keeps():
    kept = " ".join(NO_GLYPH.sub("", "".join(map(chr, range(0x10000)))))
    pieces = [kept[i : i + 500] for i in range(0, len(kept), 500)]
    unread = [case(name=str(n), error=piece) for n, piece in enumerate(pieces)]
    last_page = printed(report(case(outcome("3.4-direction")), *unread)).pages[-1]
    assert "Sign-off" in last_page.extract_text()


def test_long_ids_that_differ_at_the_end_stay_different():
    first, second = (one_line("x" * 500 + end, 40) for end in "12")
    assert first != second
    assert len(first) <= 40


def test_output_is_cut_from_the_start_and_loses_its_colours():
    assert last_lines("a\nb\r\n\x1b[31mError\x1b[0m\n", 2) == "[1 earlier line in report.json]\nb\nError"


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (1200.0, "1,200"),
        (0.25, "0.25"),
        (-0.0, "0"),
        (4e-5, "0.00004"),
        (0.0025, "0.0025"),
        (0.500001, "0.5"),
        (4964.96, "4,965"),
    ],
)
def test_numbers(value, shown):
    assert number(value) == shown


def test_lists():
    assert ranges([9, 1, 2, 3, 7, 2]) == "1 to 3, 7 and 9"
    assert listed(["a", "b", "c", "d"], 2) == "a, b and 2 more"
