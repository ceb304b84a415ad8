FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETARCH VERSION
RUN CGO_ENABLED=0 GOARCH=$TARGETARCH go build -trimpath -ldflags "-s -w -X main.version=$VERSION" -o /out/twometric ./cmd/server
RUN GOARCH=$TARGETARCH bash cmd/server/notices.sh >/out/THIRD_PARTY_NOTICES.txt
RUN mkdir /out/empty

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/twometric /out/THIRD_PARTY_NOTICES.txt /
COPY --from=build --chown=65532:65532 /out/empty /data
COPY --from=build --chown=65532:65532 /out/empty /tmp
USER 65532:65532
# In the environment, so that the health check sees the same address.
ENV TWOMETRIC_LISTEN=:8080 TWOMETRIC_DATA_DIR=/data TWOMETRIC_LOG_FORMAT=json
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s CMD ["/twometric", "-health-check"]
ENTRYPOINT ["/twometric"]
