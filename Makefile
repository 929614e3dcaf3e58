export CGO_ENABLED := 0
# Set for every target, so that the build, the tests and the linter share what is compiled.
export GOFLAGS := $(shell go env GOFLAGS) -trimpath
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
TOOLS := $(CURDIR)/.cache/tools
# The tests build the binary themselves, which Go's test cache cannot see.
TEST := go test -count=1 -timeout 15m
# The tests are a module of their own, so that the product does not depend on what they use.
PACKAGES := ./... ./tests/...
# Every build tag that a test file uses, so that lint and vet see them all.
TAGS = $(shell grep -rhE '^//go:build [a-z]+$$' --include='*.go' . | cut -d' ' -f2 | sort -u | paste -sd, -)

.PHONY: build demo test lint generate clean

build:
	go build -ldflags '-X main.version=$(VERSION)' -o bin/tollgate ./cmd/tollgate

demo: build
	mkdir -p out/demo
	bin/tollgate simulate --config examples/demo --period 2024-03 --calls 300000 --seed 1 --out out/demo/calls.csv
	@# The traffic has some bad records on purpose, and for those the exit status is 3.
	bin/tollgate bill --config examples/demo --period 2024-03 --out out/demo out/demo/calls.csv || test $$? = 3
	@echo "For the console, with months of history and live traffic, run: bin/tollgate demo"

test:
	$(TEST) $(PACKAGES)

# Needs Debian's prometheus and prometheus-alertmanager.
.PHONY: test-alerts
test-alerts:
	$(TEST) -v -tags alerts -run '^TestPrometheus' ./tests/e2e

# These two need Java 17, Maven and kcat.
.PHONY: test-kafka test-faults
test-kafka: .cache/kafka
	$(TEST) -tags kafka -run TestKafka ./tests/e2e

FAULTS ?= 200
SEED ?= 1
test-faults: .cache/kafka
	$(TEST) -timeout 3h -tags faults -v ./tests/faults -faults $(FAULTS) -seed $(SEED)

# Takes over an hour and 10 GB of disk, and needs Java 17, Maven, Python 3 and mawk.
.PHONY: bench
BENCH ?= .
CALLS ?= 1000000,10000000
bench: .cache/kafka .cache/duckdb
	rm -f .cache/bench-*.csv
	$(TEST) -timeout 3h -tags bench -run '^$$' -bench '$(BENCH)' -benchtime 1x ./tests/bench -calls $(CALLS)

.cache/duckdb:
	python3 -m venv $@
	$@/bin/pip install -q duckdb==2.0.1 || { rm -r $@; false; }

.cache/kafka: tests/testdata/kafka/pom.xml
	scripts/fetch-kafka

# Needs radclient, from Debian's freeradius-utils.
.PHONY: test-radius
test-radius:
	$(TEST) -tags radclient -run Radclient ./tests/e2e

# An archive for this platform that needs no network: the engine is beside the binary.
DIST = tollgate-$(or $(VERSION),dev)-$(shell go env GOOS)-$(shell go env GOARCH)
GZIP_LEVEL ?= 6
.PHONY: dist test-dist
dist: build
	scripts/dist $(DIST) $(GZIP_LEVEL)

# Needs Linux, and systemd for systemd-analyze.
test-dist: GZIP_LEVEL = 1
test-dist: dist
	$(TEST) -v -tags dist -run '^TestDist' ./tests/e2e

# Needs Chromium.
.PHONY: test-browser
test-browser:
	$(TEST) -tags browser -run '^TestBrowser' ./tests/e2e

# Prints the time of each page and worked query. It takes a few minutes and 5 GB of disk.
.PHONY: bench-console
CONSOLE_CALLS ?= 10000000
bench-console:
	$(TEST) -v -timeout 60m -tags bench -run '^$$' -bench Console -benchtime 1x ./tests/bench -calls $(CONSOLE_CALLS)

lint: $(TOOLS)/golangci-lint
	go vet -tags '$(TAGS)' $(PACKAGES)
	$(TOOLS)/golangci-lint run --build-tags '$(TAGS)' $(PACKAGES)

# After a change in schemas/proto, or in a command's help.
generate: $(TOOLS)/buf $(TOOLS)/protoc-gen-go $(TOOLS)/protoc-gen-go-vtproto
	cd schemas/proto && export PATH="$(TOOLS):$$PATH" && buf lint && buf generate
	go test -count=1 ./cmd/tollgate -update

clean:
	rm -rf bin dist out .cache

# Each tool is built with its own dependencies, apart from the product's.
golangci-lint := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
buf := github.com/bufbuild/buf/cmd/buf@v1.75.0
protoc-gen-go := google.golang.org/protobuf/cmd/protoc-gen-go@v1.36.12
protoc-gen-go-vtproto := github.com/planetscale/vtprotobuf/cmd/protoc-gen-go-vtproto@v0.6.0

$(TOOLS)/%:
	GOBIN=$(TOOLS) go install $($*)
