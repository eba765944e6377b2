from django import forms
from django.utils.translation import gettext_lazy as _

from surveys.common.forms import ConflictChecked, DateInput
from surveys.models import Study


class DetailsForm(ConflictChecked, forms.ModelForm):
    new_field = "review_due"

    class Meta:
        model = Study
        fields = ["title", "introduction", "source", "review_due"]
        widgets = {"review_due": DateInput()}
        help_texts = {
            "introduction": _("Shown on the first page of the questionnaire, and in the invitation."),
            "review_due": _("The home page shows it from 30 days before. After a review, set the next."),
            "source": _("Where the data came from, if not from your own experts. Printed in the report."),
        }
