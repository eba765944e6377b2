import pytest

from surveys.domain.snapshot import Expert
from surveys.errors import InputError
from surveys.worksheets.experts import read_experts
from tests.surveys.worksheets.sheets import as_ods, as_text, as_xlsx

LIST = """
Panel for line 2
E-mail | Name | Weight | Language
lead@example.com | Shift lead | 0,6 | Türkçe
| Fitter | 40% |
"""


@pytest.mark.parametrize(
    "source",
    [as_text(LIST, ";", "cp1254"), as_xlsx(LIST), as_ods(LIST), as_text(LIST, "\t").decode()],
    ids=["csv", "xlsx", "ods", "pasted"],
)
def test_a_list_is_read_by_its_headings(source):
    assert read_experts(source, warn=print) == [
        Expert("E1", "Shift lead", 0.6, email="lead@example.com", language="tr"),
        Expert("E2", "Fitter", 0.4),
    ]


@pytest.mark.parametrize(
    "pasted",
    [
        "Shift lead, lead@example.com\nFitter, fitter@example.com",
        "lead@example.com\tShift lead\nfitter@example.com\tFitter",
        'Shift lead <lead@example.com>; "Fitter" <fitter@example.com>',
        "Shift lead <lead@example.com>\nFitter fitter@example.com",
        "First name,Last name,Email\nShift,lead,lead@example.com\n,Fitter,fitter@example.com",
    ],
)
def test_names_and_addresses_are_found_in_pasted_text(pasted):
    assert [(expert.name, expert.email) for expert in read_experts(pasted, warn=print)] == [
        ("Shift lead", "lead@example.com"),
        ("Fitter", "fitter@example.com"),
    ]


def test_addresses_alone_on_one_line_are_each_an_expert():
    assert len(read_experts("lead@example.com; fitter@example.com, buyer@example.com", warn=print)) == 3


def test_people_already_in_the_study_are_left_out_and_their_codes_avoided():
    warnings = []
    existing = [Expert("E1", "Shift lead", email="Lead@example.com")]
    [added] = read_experts("lead@example.com\nfitter@example.com", existing=existing, warn=warnings.append)
    assert (added.code, added.email) == ("E2", "fitter@example.com")
    assert warnings == ["Row 1 was skipped: lead@example.com is already on the list."]


def test_every_faulty_row_is_named_and_nobody_is_imported():
    with pytest.raises(InputError, match=r"(?s)Row 2.*not an e-mail.*Row 3.*weight.*Row 4.*language"):
        read_experts("Name,Email,Weight,Language\nA,lead@,,\nB,,-1,\nC,,,Latin", warn=print)


def test_the_limit_counts_those_already_in_the_study():
    with pytest.raises(InputError, match="200 experts"):
        read_experts("Fitter\n" * 200, existing=[Expert("E1", "Shift lead")], warn=print)


def test_a_total_is_nobody():
    assert len(read_experts("Name,Weight\nFitter,1\nTotal,1", warn=print)) == 1


@pytest.mark.parametrize("number", ["5551234", "+90 (212) 555-12-34", "0042"])
def test_a_phone_or_staff_number_is_never_taken_for_a_weight(number):
    with pytest.raises(InputError, match=r"Row 2.*may not be a weight"):
        read_experts(f"Shift lead, 2\nFitter, {number}", warn=pytest.fail)
    assert read_experts(f"Name, Phone\nFitter, {number}", warn=print)[0].weight is None


def test_a_huge_list_names_the_limit_on_experts():
    with pytest.raises(InputError, match="The limit is 200 experts"):
        read_experts("Lead\n" * 2_000_000, warn=print)


def test_a_decimal_comma_among_commas_is_not_taken_for_a_weight_of_zero():
    with pytest.raises(InputError, match=r"(?i)row 2.*if the weight is 0\.5"):
        read_experts("Name,E-mail,Weight\nFitter,fitter@example.com,0,5", warn=print)
    [fitter] = read_experts('Name,Weight\nFitter,"0,5",on nights', warn=print)
    assert fitter.weight == 0.5
    assert read_experts("Name\tWeight\t\nFitter\t2\t15", warn=print)[0].weight == 2


def test_a_weight_of_zero_is_warned_of():
    warnings = []
    read_experts("Name,Weight,Code\nFitter,0,5\nWelder,1,6", warn=warnings.append)
    assert warnings == ["A weight of 0 leaves an expert's answers out. These rows have it: 2."]


@pytest.mark.parametrize(
    ("pasted", "people", "warnings"),
    [
        ("a@example.org; B C <b@example.org>", [("a@example.org", None), ("B C", None)], 0),
        ("B C <b@example.org>, a@example.org (A)", [("B C", None), ("A", None)], 0),
        ('"C, B" <b@example.org>, A <a@example.org>', [("C, B", None), ("A", None)], 0),
        ("C, B <b@example.org>; D, A <a@example.org>", [("C, B", None), ("D, A", None)], 2),
        ("Fitter; B C <b@example.org>", [("Fitter", None), ("B C", None)], 0),
        ("Fitter; Welder; Buyer", [("Fitter", None), ("Welder", None), ("Buyer", None)], 0),
        (
            "Fitter 0,5\nWelder, 1,5\nBuyer;0,25\nLead 0.5",
            [("Fitter", 0.5), ("Welder", 1.5), ("Buyer", 0.25), ("Lead", 0.5)],
            0,
        ),
        ("Fitter\nfitter", [("Fitter", None), ("fitter", None)], 1),
        ("Lead\nName,Role\nFitter,Nights\n,Days", [("Fitter", None)], 3),
    ],
)
def test_nobody_is_merged_doubled_or_ignored_without_a_word(pasted, people, warnings):
    for source in (pasted, pasted.encode()):
        told = []
        assert [(one.name, one.weight) for one in read_experts(source, warn=told.append)] == people
        assert len(told) == warnings


@pytest.mark.parametrize(
    "pasted", ["Fitter 1,5", "A, a@example.org, B, b@example.org", "A <a@example.org> B <b@example.org>"]
)
def test_a_line_that_can_be_read_in_two_ways_is_refused(pasted):
    with pytest.raises(InputError, match="Row 1"):
        read_experts(pasted, warn=print)
