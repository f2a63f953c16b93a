# Build from the project's root: docker build -f docker/Dockerfile .
FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/ra && /opt/ra/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
RUN useradd --system --uid 10001 --no-create-home ra && install -d -o ra -m 700 /data
COPY --from=build /opt/ra /opt/ra
ENV PATH=/opt/ra/bin:$PATH RA_DATA_DIR=/data
USER ra
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["ra"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
