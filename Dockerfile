FROM python:3.11-slim AS build
COPY . /src
RUN python -m venv /opt/fairfeed \
 && /opt/fairfeed/bin/pip install --no-cache-dir --constraint /src/requirements.txt /src

FROM python:3.11-slim
RUN useradd --uid 1000 --create-home fairfeed && install -d -o fairfeed -m 700 /data
COPY --from=build /opt/fairfeed /opt/fairfeed
ENV PATH=/opt/fairfeed/bin:$PATH FAIRFEED_DATA_DIR=/data NUMBA_CACHE_DIR=/data/compiled PYTHONUNBUFFERED=1
USER fairfeed
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["sh", "-c", "fairfeed migrate && exec fairfeed serve --host 0.0.0.0"]
