from django.contrib.auth.views import LogoutView
from django.urls import path

from riskapp.accounts import views
from riskapp.environment import SIGN_ON_PROVIDER

urlpatterns = [
    path("welcome/<str:token>/", views.welcome, name="welcome"),
    path("sign-in/", views.sign_in, name="sign-in"),
    path("sign-on/", views.sign_on, name="sign-on"),
    # django-allauth looks this address up by this name and argument.
    path(
        "sign-on/callback/",
        views.signed_on,
        {"provider_id": SIGN_ON_PROVIDER},
        name="openid_connect_callback",
    ),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("join/<slug:token>/", views.join, name="join"),
    path("account/", views.account, name="account"),
    path("account/revoke/", views.revoke_token, name="revoke-token"),
    path("password/", views.change, name="change-password"),
    path("reset/", views.forgotten, name="forgotten-password"),
    path("reset/<int:user_id>/<slug:token>/", views.reset, name="reset-password"),
]
