from django.urls import path

from surveys.imports.views import experts, paper, studies

urlpatterns = [
    path("plants/<int:plant_id>/import/", studies.upload_file, name="upload"),
    path("plants/<int:plant_id>/import/<slug:key>/", studies.import_page, name="import"),
    path("plants/<int:plant_id>/import/<slug:key>/cancel/", studies.cancel, name="cancel-import"),
    path("studies/<int:study_id>/experts/list/", experts.add_list, name="add-experts"),
    path("studies/<int:study_id>/paper/", paper.paper, name="paper"),
    path("studies/<int:study_id>/paper/rating-sheet.xlsx", paper.blank_sheet, name="rating-sheet"),
    path("studies/<int:study_id>/paper/<slug:key>/", paper.check, name="paper-check"),
]
