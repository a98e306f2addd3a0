FROM python:3.12-slim

RUN useradd --create-home --uid 10001 hazardline

COPY pyproject.toml constraints.txt README.md LICENSE /src/
COPY pricing /src/pricing
COPY schemas /src/schemas
COPY migrations /src/migrations
COPY services /src/services
COPY examples /src/examples
RUN pip install --no-cache-dir --constraint /src/constraints.txt /src

USER hazardline
WORKDIR /home/hazardline
ENV NUMBA_CACHE_DIR=/home/hazardline/kernels

# Compile the kernels now, so that containers on a processor of this kind start at once.
RUN python -c "from services.cli.kernels import load_kernels; load_kernels()"

ENTRYPOINT ["hazardline"]
CMD ["--help"]
