# `make image` gives buildah a folder with the same files in place of this stage.
FROM golang:1.26.8-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN --mount=type=cache,target=/go/pkg/mod go mod download
COPY . .
# The context has no .git, so `ambit --version` knows only what these say.
ARG VERSION=""
ARG COMMIT=""
ARG CLI=github.com/ambit-authz/ambit/internal/cli
RUN --mount=type=cache,target=/go/pkg/mod --mount=type=cache,target=/root/.cache/go-build \
    CGO_ENABLED=0 go build -trimpath -ldflags="-s -w -X $CLI.linkedVersion=$VERSION -X $CLI.linkedCommit=$COMMIT" -o /out/ambit ./cmd/ambit && \
    mkdir /out/data

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/ambit /usr/local/bin/ambit
COPY --from=build --chown=65532:65532 /out/data /data
COPY --from=build --chown=65532:65532 /out/data /tmp
USER 65532:65532
ENV PATH=/usr/local/bin AMBIT_DATA=/data AMBIT_LISTEN=0.0.0.0:8080
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["ambit", "ready"]
ENTRYPOINT ["ambit"]
CMD ["serve"]
