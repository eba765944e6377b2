from django.urls import path

from surveys.plants import views

urlpatterns = [
    path("", views.home, name="home"),
    path("plants/<int:plant_id>/", views.plant_page, name="plant"),
    path("plants/<int:plant_id>/rename/", views.rename, name="rename-plant"),
    path("plants/<int:plant_id>/examples/<slug:name>/", views.load_example, name="load-example"),
]
