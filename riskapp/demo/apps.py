from django.apps import AppConfig
from django.db.models.signals import post_save


class DemoConfig(AppConfig):
    name = "riskapp.demo"

    def ready(self) -> None:
        from riskapp.demo.panel import vote_when_asked

        post_save.connect(vote_when_asked, sender="surveys.Meeting")
