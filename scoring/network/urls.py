from django.urls import path

from scoring.network.views import entries, results, setup, what_if

urlpatterns = [
    path("interacting-risks/", setup.setup, name="network-setup"),
    path("interacting-risks/failure-modes/", setup.failure_modes, name="network-modes"),
    path("interacting-risks/failure-modes/add/", setup.add, name="add-network-mode"),
    path("interacting-risks/failure-modes/remove/", setup.remove, name="remove-network-mode"),
    path("interacting-risks/open-influences/", setup.open_influences, name="open-influences"),
    path("interacting-risks/open-comparisons/", setup.open_comparisons, name="open-link-comparisons"),
    path("interacting-risks/drop/", setup.drop, name="drop-network"),
    path("interacting-risks/links/", entries.links, name="network-links"),
    path("interacting-risks/links/link/", entries.link, name="network-link"),
    path("interacting-risks/risks/", entries.risks, name="network-risks"),
    path("interacting-risks/risks/risk/", entries.risk, name="network-risk"),
    path("network/", results.overview, name="network"),
    path("network/what-if/", what_if.what_if, name="network-what-if"),
    path("network/what-if/action/", what_if.add_action, name="network-action"),
    path("network/simulation/", results.simulation, name="network-simulation"),
    path("network/influence/", results.influence, name="network-influence"),
    path("network/calculation/", results.calculation, name="network-calculation"),
    path("network/working/", results.calculation, name="network-working"),  # Its address in release 1.0.
]
