FROM python:3.11-slim
COPY pyproject.toml constraints.txt README.md /source/
COPY src /source/src
COPY projections /source/projections
RUN pip install --no-cache-dir -c /source/constraints.txt /source \
    && rm -r /source \
    && useradd --create-home --uid 10001 gasledger
USER gasledger
WORKDIR /home/gasledger
ENV TZ=Asia/Tokyo
EXPOSE 8000
HEALTHCHECK CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health')"]
ENTRYPOINT ["gasledger"]
CMD ["serve", "--host", "0.0.0.0"]
