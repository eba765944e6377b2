from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from surveys.common.access import MemberRequest, go_back, plant_view
from surveys.common.jobs.queue import retry_job
from surveys.models import Job, Plant, Role


@plant_view(Role.VIEWER)
def progress(request: MemberRequest, plant: Plant, job_id: int) -> HttpResponse:
    """Polled by `common/job.html`. The waiting page reloads once the job has ended."""
    jobs = plant.jobs.defer("result")
    if request.headers.get("HX-Request") and not jobs.filter(pk=job_id).exists():
        return HttpResponseClientRefresh()  # The study changed, and a newer job took its place.
    job = get_object_or_404(jobs, pk=job_id)
    return HttpResponseClientRefresh() if job.finished else render(request, "common/job.html", {"job": job})


@plant_view(Role.VIEWER)
@require_POST
def retry(request: MemberRequest, plant: Plant, job_id: int) -> HttpResponse:
    jobs = plant.jobs.all() if request.membership.facilitates else plant.jobs.filter(user=request.user)
    job: Job = get_object_or_404(jobs, pk=job_id)
    retry_job(job)
    return go_back(request, job.study or plant)
