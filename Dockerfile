# Any Debian or Ubuntu image with Python 3.11 to 3.14 and its venv module will do.
ARG BASE_IMAGE=python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS build
WORKDIR /source
COPY requirements.txt ./
RUN python3 -m venv /opt/vaxdash \
    && /opt/vaxdash/bin/pip install --no-cache-dir --only-binary :all: --requirement requirements.txt
COPY pyproject.toml README.md ./
COPY assets assets
COPY precomputed precomputed
COPY vaxdash vaxdash
# Neither pip nor the libraries' own test suites are needed to run.
RUN /opt/vaxdash/bin/pip install --no-cache-dir --no-deps . \
    && /opt/vaxdash/bin/pip uninstall --yes pip \
    && find /opt/vaxdash -type d -name tests -not -path "*/numpy/*" -prune -exec rm -r {} +

FROM ${BASE_IMAGE}
# For names in other scripts than Latin, Greek and Cyrillic, in briefings. Their versions follow the base image.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends fonts-noto-core fonts-noto-cjk fonts-noto-color-emoji \
    && rm -r /var/lib/apt/lists/*
RUN useradd --uid 10001 --no-create-home --home-dir /cache --shell /usr/sbin/nologin vaxdash \
    && install -d -o vaxdash -g vaxdash -m 700 /data /cache
COPY --from=build /opt/vaxdash /opt/vaxdash
WORKDIR /app
COPY app.py gunicorn.conf.py ./
ENV PATH=/opt/vaxdash/bin:$PATH \
    PYTHONDONTWRITEBYTECODE=1 \
    PYTHONUNBUFFERED=1 \
    VAXDASH_DATA_DIR=/data \
    VAXDASH_CACHE_DIR=/cache
USER 10001:10001
VOLUME ["/data", "/cache"]
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python3", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050, timeout=8); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["gunicorn", "--bind", "0.0.0.0:8050", "app:server"]
