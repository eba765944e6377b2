from django.urls import path

from surveys.scales import views

urlpatterns = [
    path("plants/<int:plant_id>/scales/", views.library, name="library"),
    path("plants/<int:plant_id>/scales/<int:scale_id>/", views.library_scale, name="library-scale"),
    path("plants/<int:plant_id>/scales/draw/", views.draw, name="draw-scale"),
    path("studies/<int:study_id>/scales/<int:factor_id>/", views.factor_scale, name="factor-scale"),
    path("studies/<int:study_id>/scales/<int:factor_id>/keep/", views.keep_in_library, name="keep-scale"),
]
