# From the project's root:
#   docker build -f deploy/Dockerfile -t tollgate .                      for real clusters
#   docker build -f deploy/Dockerfile -t tollgate --target embedded .    with the embedded ClickHouse too

FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=dev
RUN CGO_ENABLED=0 GOWORK=off go build -trimpath -ldflags "-X main.version=$VERSION" -o /tollgate ./cmd/tollgate

FROM node:22-slim AS engine
COPY --from=build /tollgate /tollgate
RUN engine=$(/tollgate engine) && mv "$engine" /libchdb.so

# The binary is linked against glibc, so neither scratch nor Alpine will run it.
FROM debian:13-slim AS base
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /tollgate /usr/local/bin/tollgate
RUN install -d -o 65532 -g 65532 -m 700 /data
USER 65532:65532
ENV TOLLGATE_CONFIG=/carrier TOLLGATE_LISTEN=:8080
EXPOSE 8080
ENTRYPOINT ["tollgate"]
CMD ["serve"]

FROM base AS embedded
COPY --from=engine /libchdb.so /usr/local/bin/libchdb.so
ENV TOLLGATE_DATA=/data
VOLUME /data

FROM base
