import pytest

from scoring.reports import ReportOptions, answers_csv, pdf_report, xlsx_report
from scoring.reports.anonymity import as_shown
from tests.scoring.reports.opening import pdf_pages, workbook
from tests.studies import analysis_of, document

READERS = {
    pdf_report: lambda content: " ".join(pdf_pages(content)),
    xlsx_report: lambda content: str([list(sheet.values) for sheet in workbook(content)]),
    answers_csv: bytes.decode,
}


def analysis_with(name, comment):
    study = document({"E1": {"F1": (1, 2, 3), "F2": (3, 4, 5)}, "E2": {"F1": (4, 2, 3), "F2": (3, 4, 9)}})
    study["experts"][0] |= {"name": name, "email": "nights@example.org"}
    study["rounds"][0]["responses"][1]["comments"] = {"F1": comment}
    study["header"] = {"Team": name}
    study["actions"] = [{"failure_mode": "F1", "description": comment, "owner": name, "evidence": comment}]
    return analysis_of(study)


@pytest.mark.parametrize("report", READERS)
def test_no_name_or_address_is_left_even_in_comments_and_actions(report):
    analysis = analysis_with("Night foreman", "Ask the night foreman: nights@example.org")
    assert "Night foreman" in READERS[report](report(analysis, ReportOptions()))
    text = READERS[report](report(analysis, ReportOptions(names=False)))
    assert "E1" in text
    assert not [secret for secret in ("foreman", "example.org", "Expert E2") if secret in text]


@pytest.mark.parametrize(
    ("name", "comment", "shown"),
    [
        ("Lead", "Lead is misleading", "(name withheld) is misleading"),
        ("主管", "请主管确认", "请(name withheld)确认"),
    ],
)
def test_a_name_is_withheld_only_where_it_is_a_word(name, comment, shown):
    analysis = as_shown(analysis_with(name, comment), ReportOptions(names=False))
    assert analysis.study.actions[0].description == shown
