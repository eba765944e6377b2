FROM python:3.11-slim AS build
RUN python -m venv /opt/riskapp
WORKDIR /source
COPY requirements.txt .
RUN /opt/riskapp/bin/pip install --no-cache-dir -r requirements.txt
COPY pyproject.toml README.md ./
COPY riskapp riskapp
COPY surveys surveys
COPY scoring scoring
COPY templates templates
COPY static static
RUN /opt/riskapp/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
COPY --from=build /opt/riskapp /opt/riskapp
RUN useradd --uid 10001 --create-home riskapp
USER 10001
WORKDIR /home/riskapp
ENV PATH=/opt/riskapp/bin:$PATH
ENV PYTHONUNBUFFERED=1
ENV RISKAPP_STATELESS=1
ENV GUNICORN_CMD_ARGS=--bind=0.0.0.0:8000
EXPOSE 8000
CMD ["gunicorn", "riskapp.wsgi", "--threads=8", "--no-control-socket"]
